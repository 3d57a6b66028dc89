/**
 * The messages between the service and a sandbox. Each is one line of JSON on the sandbox's
 * standard input or output. The sandbox trusts the service, but the service validates every message
 * from the sandbox.
 *
 * @module
 */

import * as z from "zod";
import { type Action, actionName } from "../actions/action.ts";
import type { BusEvent } from "../bus/event.ts";
import { typeName } from "../bus/pattern.ts";
import type { Device } from "../input/device.ts";
import { hexColor, type Light, lightName } from "../lights/light.ts";
import { LOG_LEVELS } from "../log/log.ts";
import { parseJson } from "../util/json.ts";
import { messageOf, Problem } from "../util/problem.ts";
import { validate } from "../util/validate.ts";
import { MAX_STATE_KEYS } from "./state_copy.ts";

/** The maximum length of a plugin's log line, notice or error. Longer text is truncated. */
export const MAX_TEXT_CHARACTERS = 2000;

const CONTROL_EXCEPT_NEWLINE = /[^\P{Cc}\n]/gu;
const NO_CONTROL_CHARACTERS = /^\P{Cc}*$/u;

/** A sandbox keeps copies of these lists, so that `ctx.lights.list()` is synchronous. */
export interface Lists {
  lights: Light[];
  devices: Device[];
  actions: Action[];
}

/**
 * A request from the service. The sandbox sends exactly one `reply` to each.
 *
 * - `ping` checks that the process is responsive.
 * - `load` imports the plugin's source. The reply is the plugin's description.
 * - `check` parses a config without using it. The reply is the parsed config.
 * - `start` and `stop` run the plugin's `start` and its `onStop` functions. `state` holds the
 *   entries of `ctx.state`, each as a key and a JSON text.
 * - `configure` gives a running plugin a new config.
 * - `act` runs one of the plugin's actions.
 * - `answer` handles an HTTP request for one of the plugin's routes.
 */
export type Question =
  | { ask: "ping" | "stop" }
  | { ask: "load"; file: string; source: string }
  | { ask: "check" | "configure"; config: unknown }
  | { ask: "start"; config: unknown; permissions: string[]; state: [string, string][] }
  | { ask: "act"; action: number; amount: number }
  | {
    ask: "answer";
    route: number;
    url: string;
    params: unknown;
    headers: [string, string][];
    base64: string;
  };

/**
 * Any message from the service to a sandbox. `ran` is the result of a call to `ctx.actions.run`.
 */
export type ServiceMessage =
  | { kind: "question"; id: number; question: Question }
  | { kind: "event"; event: BusEvent }
  | { kind: "lists"; lists: Partial<Lists> }
  | { kind: "ran"; id: number; failure?: SerializedError };

/**
 * Makes a plugin's text safe to log. The text is truncated, control characters become spaces so
 * that it cannot control a terminal, and further lines are indented so that it cannot forge log
 * lines.
 */
export const plainText: z.ZodType<string> = z.string().transform((text) =>
  text.slice(0, MAX_TEXT_CHARACTERS).replace(CONTROL_EXCEPT_NEWLINE, " ").replaceAll("\n", "\n  ")
);

/** A schema for one line of a plugin's text that the dashboard shows, such as a title. */
export function singleLine(maxLength: number): z.ZodString {
  return z.string().max(maxLength).regex(NO_CONTROL_CHARACTERS, "expected one line of text");
}

/** Checks an array's length before its items. Otherwise zod could collect a million errors. */
function boundedArray<T>(maxLength: number, item: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(z.unknown()).max(maxLength).pipe(z.array(item));
}

const errorDetails = z.object({
  code: plainText.optional(),
  cause: plainText.optional(),
  fix: plainText.optional(),
  commands: boundedArray(20, plainText).optional(),
});
const serializedError = z.object({
  status: z.int().min(400).max(599).catch(502),
  detail: plainText,
  errors: boundedArray(20, z.object({ path: plainText, message: plainText })).optional(),
  ...errorDetails.shape,
});
/**
 * In a `reply`, this is the question's id. In other messages, it identifies one of the plugin's
 * claims, actions, listeners or calls.
 */
const id = z.int();
const brightness = z.number();
const lightValue = z.union(
  [
    z.boolean(),
    brightness,
    hexColor,
    z.object({ on: z.boolean(), level: brightness.optional(), color: hexColor.optional() }),
  ],
  'expected true, false, a level from 0 to 1, or a colour such as "#ff8800"',
);

const pluginMessage = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("reply"),
    id,
    value: z.unknown().optional(),
    failure: serializedError.optional(),
  }),
  z.object({ kind: z.literal("emit"), type: typeName, payload: z.unknown().optional() }),
  z.object({
    kind: z.literal("claim"),
    id,
    priority: z.number().min(-1000).max(1000),
    ttlMs: z.number().optional(),
  }),
  // `set` and `unset` change one light of the claim `id`.
  z.object({ kind: z.literal("set"), id, light: lightName, value: lightValue }),
  z.object({ kind: z.literal("unset"), id, light: lightName }),
  // The plugin has added an action.
  z.object({
    kind: z.literal("offer"),
    id,
    name: actionName,
    title: singleLine(100).optional(),
    description: singleLine(300).optional(),
    icon: singleLine(16).optional(),
  }),
  // The plugin has disposed of a claim, an action or a config listener.
  z.object({ kind: z.literal("release"), id }),
  // The plugin has called `ctx.actions.run`. The service answers with `ran`.
  z.object({
    kind: z.literal("run"),
    id,
    name: actionName,
    amount: z.number().positive().max(1e6),
  }),
  // `store` and `delete` change the plugin's `ctx.state`.
  z.object({
    kind: z.literal("store"),
    entries: boundedArray(MAX_STATE_KEYS, z.tuple([z.string(), z.unknown()])),
  }),
  z.object({ kind: z.literal("delete"), key: z.string() }),
  // The plugin has called `ctx.onConfig`, so it can take a new config without a restart.
  z.object({ kind: z.literal("takeConfig"), id }),
  z.object({ kind: z.literal("log"), text: plainText, level: z.enum(LOG_LEVELS).optional() }),
  // The plugin has called `ctx.notice`, or `ctx.fail`, which stops it and marks it as failed.
  z.object({ kind: z.enum(["notice", "fail"]), text: plainText }),
  // The plugin has thrown an error that nothing caught.
  z.object({ kind: z.literal("crash"), text: plainText, code: plainText.optional() }),
]);

/** Any message from a sandbox to the service. Most stand for a call to a method of `ctx`. */
export type PluginMessage = z.infer<typeof pluginMessage>;

/** An error in the form in which it travels between the processes. */
export type SerializedError = z.infer<typeof serializedError>;

/** Parses and validates one line from a sandbox. Throws a `Problem` if it is invalid. */
export function parsePluginMessage(line: string): PluginMessage {
  return validate(pluginMessage, parseJson(line));
}

/** Converts anything that was thrown into JSON. `detail` replaces the error's message. */
export function serializeError(error: unknown, detail = messageOf(error)): SerializedError {
  if (!(error instanceof Problem)) return { status: 502, detail };
  const { errors, code, cause, fix, commands } = error.extra;
  // A plugin may have put values of the wrong type in these fields, in which case they are omitted.
  const details = errorDetails.safeParse({ code, cause, fix, commands }).data;
  return { status: error.status, detail, errors, ...details };
}

/** Converts the result of `serializeError` back into an error. */
export function toProblem({ status, detail, ...extra }: SerializedError): Problem {
  return new Problem(status, detail, extra);
}
