import * as z from "zod";
import { defineEvent, defineRoute } from "../../core/mod.ts";

/** The most characters of a name or message that a desktop reports. */
export const MAX_TEXT = 500;

const text = z.string().max(MAX_TEXT);
const report = z.object({
  app: text.nullable(),
  instance: text.optional(),
  layout: text.nullable(),
  focusError: text.optional(),
  allowCommands: z.boolean().optional(),
});
const state = report.extend({ reach: z.enum(["helper", "inside", "none"]) });
const params = z.object({ link: z.string() });

/** What is seen of a desktop from inside it. */
export type Report = z.infer<typeof report>;

const programResult = z.object({
  ok: z.boolean(),
  message: text,
  summary: text.optional().describe("The message of a failure, without what the program printed."),
});

/** How a program that a desktop ran has ended. */
export type ProgramResult = z.infer<typeof programResult>;

/** One line that the service sends over a link. An empty one only keeps it open. */
export const order = z.object({
  link: z.string().optional(),
  run: z.object({
    job: z.int(),
    argv: z.array(z.string()).min(1),
    launch: z.boolean(),
    env: z.record(z.string().startsWith("BLINKBUS_"), z.string()),
  }).optional(),
  cancel: z.int().optional(),
});
export type Order = z.infer<typeof order>;

export const changed = defineEvent({
  name: "desktop-link.changed",
  description: "The focused application, the keyboard layout or the way to the desktop changed.",
  schema: state,
});

export const routes = {
  status: defineRoute({
    method: "GET",
    path: "status",
    summary: "Show the focused application and the keyboard layout",
    response: state,
  }),
  open: defineRoute({
    method: "POST",
    path: "links",
    summary: "Connect a desktop, and receive the programs that it is to run",
    scope: "desktop",
    body: report,
    produces: "application/x-ndjson",
  }),
  report: defineRoute({
    method: "PUT",
    path: "links/{link}",
    summary: "Report a desktop's focus and layout",
    scope: "desktop",
    params,
    body: report,
  }),
  result: defineRoute({
    method: "POST",
    path: "links/{link}/results",
    summary: "Report how a program went",
    scope: "desktop",
    params,
    body: programResult.extend({ job: z.int() }),
  }),
};
