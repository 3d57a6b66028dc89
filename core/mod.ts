/** The part of the core that built-in plugins may import. @module */

export { type Action, type ActionDefinition, actionName } from "./actions/action.ts";
export type { KeyPayload, PointerPayload } from "./bus/core_events.ts";
export { type BusEvent, defineEvent, type EventType } from "./bus/event.ts";
export { matches } from "./bus/matches.ts";
export { typeName, typePattern } from "./bus/pattern.ts";
export type { DesktopState, Program } from "./desktop/desktop.ts";
export { ProgramError, readProgram, runProgram } from "./desktop/programs.ts";
export { definePlugin, type Plugin, type PluginContext } from "./host/plugin.ts";
export type { PluginStatus } from "./host/status.ts";
export { type Device, deviceId } from "./input/device.ts";
export { type DevicePort, VIRTUAL } from "./input/devices.ts";
export { ESCAPE_CHORDS } from "./input/escape.ts";
export type { InputOutput, PassRule } from "./input/grabs.ts";
export type { Job } from "./jobs/job.ts";
export type { LightClaim, LightPort } from "./lights/arbiter.ts";
export {
  hexColor,
  type Light,
  lightName,
  lightRow,
  type LightState,
  type LightValue,
  LOCK_LIGHTS,
} from "./lights/light.ts";
export * from "./portable.ts";
export { decodeJson, DEFAULT_MAX_BYTES, inBatches } from "./routes/body.ts";
export { defineRoute, type RouteRequest } from "./routes/route.ts";
export { readChunksSlowly } from "./routes/slow_body.ts";
export type { State } from "./store/state.ts";
export { distinctNames } from "./util/distinct.ts";
export { elapsedTime, expireAt } from "./util/expiry.ts";
export { headersSchema, httpUrl, recordOf, unlimitedRecordOf } from "./util/fields.ts";
export { listFolder, readAttribute } from "./util/files.ts";
export { RateLimit } from "./util/rate_limit.ts";
export { forEachInSlices, yieldToInput } from "./util/slices.ts";
export type { FieldError } from "./util/problem.ts";
export { throwIfInvalid, validate } from "./util/validate.ts";
export { VERSION } from "./version.ts";
