/**
 * The protocol between the service and the desktop helper.
 *
 * A "link" is one helper's connection to the service. The helper opens it with `POST links`. The
 * response never ends, and carries one JSON message from the service on each line. In the other
 * direction, the helper makes separate requests to report the desktop's state and the results of
 * programs.
 *
 * @module
 */

import * as z from "zod";
import { defineEvent, defineRoute } from "../../core/mod.ts";

/** The maximum length of a name or message that a desktop reports. */
export const MAX_TEXT_LENGTH = 500;

const text = z.string().max(MAX_TEXT_LENGTH);
const desktopReport = z.object({
  app: text.nullable(),
  instance: text.optional(),
  layout: text.nullable(),
  focusError: text.optional(),
  allowCommands: z.boolean().optional(),
});
/**
 * `reach` says whether the service sees the desktop through a helper, from inside, or not at all.
 */
const desktopState = desktopReport.extend({ reach: z.enum(["helper", "inside", "none"]) });
const linkParams = z.object({ link: z.string() });

/** The focus and layout of one desktop. The core's `DesktopState` describes the fields. */
export type DesktopReport = z.infer<typeof desktopReport>;

const programResult = z.object({
  ok: z.boolean(),
  message: text,
  summary: text.optional().describe("The message of a failure, without the program's output."),
});

/** The outcome of a program that the helper was asked to run. */
export type ProgramResult = z.infer<typeof programResult>;

const runRequest = z.object({
  /** Identifies this request when it is cancelled and when its result is reported. */
  job: z.int(),
  argv: z.array(z.string()).min(1),
  /** Whether to start the program without waiting for it to end. */
  launch: z.boolean(),
  env: z.record(z.string().startsWith("BLINKBUS_"), z.string()),
});

/** Asks the helper to run a program. */
export type RunRequest = z.infer<typeof runRequest>;

/** One line that the service sends over a link. A message with no fields is a keep-alive. */
export const serviceMessage = z.object({
  /** The id of the link, in the first message. */
  link: z.string().optional(),
  run: runRequest.optional(),
  /** The `job` number of a program to stop. */
  cancel: z.int().optional(),
});
export type ServiceMessage = z.infer<typeof serviceMessage>;

export const desktopChanged = defineEvent({
  name: "desktop-link.changed",
  description:
    "The focused application, the keyboard layout or the connection to the desktop changed.",
  schema: desktopState,
});

export const routes = {
  status: defineRoute({
    method: "GET",
    path: "status",
    summary: "Show the focused application and the keyboard layout",
    response: desktopState,
  }),
  open: defineRoute({
    method: "POST",
    path: "links",
    summary: "Connect a desktop helper, and stream requests to run programs",
    scope: "desktop",
    body: desktopReport,
    produces: "application/x-ndjson",
  }),
  report: defineRoute({
    method: "PUT",
    path: "links/{link}",
    summary: "Report a desktop's focus and layout",
    scope: "desktop",
    params: linkParams,
    body: desktopReport,
  }),
  result: defineRoute({
    method: "POST",
    path: "links/{link}/results",
    summary: "Report the result of a program",
    scope: "desktop",
    params: linkParams,
    body: programResult.extend({ job: z.int() }),
  }),
};
