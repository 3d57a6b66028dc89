/**
 * blinkbus makes a keyboard an input and output device for automation. Run this module to get the
 * command line. Import it for the event bus, the plugin API and the classes behind the plugins.
 *
 * @module
 */

export type { Action, ActionDefinition } from "./core/actions/action.ts";
export {
  Bus,
  type BusOptions,
  type EmitArguments,
  type EmitOptions,
  type ListenOptions,
} from "./core/bus/bus.ts";
export type { Catalog } from "./core/bus/catalog.ts";
export type {
  CorePayloads,
  KeyPayload,
  PayloadOf,
  PointerPayload,
  Topic,
} from "./core/bus/core_events.ts";
export { type BusEvent, defineEvent, type EventType } from "./core/bus/event.ts";
export type { Listener } from "./core/bus/listeners.ts";
export type { DesktopPort, DesktopState, Program, ProgramRunner } from "./core/desktop/desktop.ts";
export {
  definePlugin,
  type Plugin,
  type PluginContext,
  type ServiceOptions,
} from "./core/host/plugin.ts";
export type { ExternalStatus, PluginGroup, PluginStatus, Role } from "./core/host/status.ts";
export type { Device } from "./core/input/device.ts";
export type { DeviceDriver, DevicePort } from "./core/input/devices.ts";
export type { InputOutput, PassRule } from "./core/input/grabs.ts";
export type { Job, JobOptions } from "./core/jobs/job.ts";
export type {
  ClaimOptions,
  Layer,
  LightClaim,
  LightDriver,
  LightPort,
} from "./core/lights/arbiter.ts";
export type { RowPattern } from "./core/lights/claim.ts";
export type { Light, LightKind, LightState, LightValue } from "./core/lights/light.ts";
export { ShadedTexture, type ShadedTextureOptions } from "./core/lights/shaded_texture.ts";
export type { LogLevel } from "./core/log/log.ts";
export {
  type Caller,
  defineRoute,
  type Route,
  type RouteHandler,
  type RouteRequest,
  type Scope,
} from "./core/routes/route.ts";
export type { State } from "./core/store/state.ts";
export { type ErrorDetails, type FieldError, Problem } from "./core/util/problem.ts";

export {
  base64Decoder,
  type Base64DecoderOptions,
} from "./plugins/base64-dumper/dumper/base64_decoder.ts";
export { Base64Dumper } from "./plugins/base64-dumper/dumper/base64_dumper.ts";
export type { CellOptions, Decoder } from "./plugins/base64-dumper/dumper/decoder.ts";
export {
  addressDecoder,
  characterDecoder,
  fixedText,
  hexDecoder,
  timestampDecoder,
} from "./plugins/base64-dumper/dumper/decoders.ts";
export { Dumper, type DumperOptions } from "./plugins/base64-dumper/dumper/dumper.ts";
export { HexDumper, type HexDumperOptions } from "./plugins/base64-dumper/dumper/hex_dumper.ts";

export {
  DirectionalLine,
  type Point,
  type Segment,
  type Side,
} from "./plugins/gestures/directional_line.ts";

export { type ActionBehavior, ActionState } from "./plugins/input-mapper/actions/action_state.ts";

export type {
  CachingIntegrator,
  PrimerOptions,
  Step,
} from "./plugins/level-meter/integrators/caching_integrator.ts";
export type { Equation, Integrator } from "./plugins/level-meter/integrators/integrator.ts";
export { Adams, Milne } from "./plugins/level-meter/integrators/multistep.ts";
export {
  RungeKutta,
  type RungeKuttaMethod,
} from "./plugins/level-meter/integrators/runge_kutta.ts";

export {
  type ControlPoint,
  Track,
  TrackLink,
  type TrackLocation,
  type TrackOptions,
  type TrackPosition,
} from "./plugins/light-track/track.ts";

export type {
  BaseTally,
  TallyOptions,
  TallyState,
} from "./plugins/stats-tally/stats/base_tally.ts";
export { reportTable } from "./plugins/stats-tally/stats/report.ts";
export { Tally } from "./plugins/stats-tally/stats/tally.ts";
export { TimestampWeightedTally } from "./plugins/stats-tally/stats/timestamp_weighted_tally.ts";
export { WeightedTally } from "./plugins/stats-tally/stats/weighted_tally.ts";

if (import.meta.main) {
  const { main } = await import("./cli/mod.ts");
  Deno.exit(await main(Deno.args));
}
