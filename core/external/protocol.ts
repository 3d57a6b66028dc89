/** The JSON lines that pass between the service and a plugin's process. @module */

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

/** The longest log line, notice or error of a plugin. The rest is cut off. */
export const MAX_TEXT_CHARACTERS = 2000;

/** What `ctx` lists without asking. */
export interface Lists {
  lights: Light[];
  devices: Device[];
  actions: Action[];
}

/** What the service asks of a plugin's process. Each gets one `reply`. */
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

/** All that the service sends. */
export type ServiceMessage =
  | { kind: "question"; id: number; question: Question }
  | { kind: "event"; event: BusEvent }
  | { kind: "lists"; lists: Partial<Lists> }
  | { kind: "ran"; id: number; failure?: Failure };

/** A plugin's text, cut short, and unable to steer a terminal or to pass for a line of the log. */
export const plainText: z.ZodType<string> = z.string().transform((text) =>
  text.slice(0, MAX_TEXT_CHARACTERS).replace(/[^\P{Cc}\n]/gu, " ").replaceAll("\n", "\n  ")
);

/** One line that a plugin has the dashboard show. */
export function label(maxLength: number): z.ZodString {
  return z.string().max(maxLength).regex(/^\P{Cc}*$/u, "expected one line of text");
}

/** Counts the items before it reads them, as zod would list an error for each of a million. */
function few<T>(max: number, item: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(z.unknown()).max(max).pipe(z.array(item));
}

const errorDetails = z.object({
  code: plainText.optional(),
  cause: plainText.optional(),
  fix: plainText.optional(),
  commands: few(20, plainText).optional(),
});
const failure = z.object({
  status: z.int().min(400).max(599).catch(502),
  detail: plainText,
  errors: few(20, z.object({ path: plainText, message: plainText })).optional(),
  ...errorDetails.shape,
});
const id = z.int();
const level = z.number();
const lightValue = z.union(
  [
    z.boolean(),
    level,
    hexColor,
    z.object({ on: z.boolean(), level: level.optional(), color: hexColor.optional() }),
  ],
  'expected true, false, a level from 0 to 1, or a colour such as "#ff8800"',
);

const pluginMessage = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("reply"),
    id,
    value: z.unknown().optional(),
    failure: failure.optional(),
  }),
  z.object({ kind: z.literal("emit"), type: typeName, payload: z.unknown().optional() }),
  z.object({
    kind: z.literal("claim"),
    id,
    priority: z.number().min(-1000).max(1000),
    ttlMs: z.number().optional(),
  }),
  z.object({ kind: z.literal("set"), id, light: lightName, value: lightValue }),
  z.object({ kind: z.literal("unset"), id, light: lightName }),
  z.object({
    kind: z.literal("offer"),
    id,
    name: actionName,
    title: label(100).optional(),
    description: label(300).optional(),
    icon: label(16).optional(),
  }),
  z.object({ kind: z.literal("release"), id }),
  z.object({
    kind: z.literal("run"),
    id,
    name: actionName,
    amount: z.number().positive().max(1e6),
  }),
  z.object({
    kind: z.literal("store"),
    entries: few(MAX_STATE_KEYS, z.tuple([z.string(), z.unknown()])),
  }),
  z.object({ kind: z.literal("delete"), key: z.string() }),
  z.object({ kind: z.literal("takeConfig"), id }),
  z.object({ kind: z.literal("log"), text: plainText, level: z.enum(LOG_LEVELS).optional() }),
  z.object({ kind: z.enum(["notice", "fail", "crash"]), text: plainText }),
]);

/** All that a plugin's process may send. */
export type PluginMessage = z.infer<typeof pluginMessage>;

/** A `Problem` on its way between the processes. */
export type Failure = z.infer<typeof failure>;

/** Reads a plugin's line or throws. Its own process does so first, to throw at the faulty call. */
export function readMessage(line: string): PluginMessage {
  return validate(pluginMessage, parseJson(line));
}

/** Anything that was thrown, ready to be sent. */
export function toFailure(error: unknown, detail = messageOf(error)): Failure {
  if (!(error instanceof Problem)) return { status: 502, detail };
  const { errors, code, cause, fix, commands } = error.extra;
  // A plugin may have put values of another type under these names.
  const details = errorDetails.safeParse({ code, cause, fix, commands }).data;
  return { status: error.status, detail, errors, ...details };
}

/** The `Problem` that was sent. */
export function toProblem({ status, detail, ...extra }: Failure): Problem {
  return new Problem(status, detail, extra);
}
