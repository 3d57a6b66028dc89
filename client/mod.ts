/**
 * A client for the service's event bus. It runs in Deno, Node or a browser, and needs only a
 * WebSocket.
 *
 * @module
 */

export type { Action } from "../core/actions/action.ts";
export type { CorePayloads, KeyPayload, PointerPayload } from "../core/bus/core_events.ts";
export type { BusEvent } from "../core/bus/event.ts";
export type { Listener } from "../core/bus/listeners.ts";
export type { PluginStatus } from "../core/host/status.ts";
export type { Device } from "../core/input/device.ts";
export type { Light, LightState } from "../core/lights/light.ts";
export { type ErrorDetails, type FieldError, Problem } from "../core/util/problem.ts";
export { RemoteBus } from "./remote_bus.ts";
export type { Posted, Received, RemoteBusOptions, RemoteListenOptions, Socket } from "./types.ts";
