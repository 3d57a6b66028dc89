/** Declares the mapper's routes and their JSON. serve.ts registers the handlers. @module */

import * as z from "zod";
import { actionName, defineRoute, valueAt } from "../../../core/mod.ts";
import { actionSchema } from "../config.ts";

const result = z.object({
  action: z.string(),
  ok: z.boolean(),
  message: z.string(),
  time: z.number(),
});
const warning = z.object({ action: z.string(), message: z.string() });
const status = z.object({
  layers: z.array(z.string()),
  results: z.array(result),
  warnings: z.array(warning).describe("The reasons why a binding or an effect cannot work."),
  escaped: z.boolean().describe("Whether the escape chord or an error has ended all grabs."),
  apps: z.array(z.string()).describe("The applications that have had the focus."),
  desktopLayout: z.string().nullable(),
});
const captured = z.object({ input: z.string().nullable(), device: z.string().nullable() });
const imported = z.object({
  imported: z.int(),
  skipped: z.array(z.object({ line: z.int(), text: z.string(), reason: z.string() })),
  notes: z.array(z.string()).optional().describe("The steps that you still have to do by hand."),
  tags: z.array(z.string()).optional().describe("The file's device tags that have no device yet."),
});
const simulated = z.object({
  output: z.array(z.string()).describe("What other programs see, such as +KeyA and -KeyA."),
  fired: z.array(z.string()),
});

const need = z.enum(["keys", "launch", "command", "desktop"])
  .describe(
    "What an effect needs: to send keys, to launch a program, " +
      "or to run a command as the service (command) or on the desktop (desktop).",
  );
const obstacle = z.object({
  message: z.string(),
  command: z.string().optional().describe("A shell command that removes the obstacle."),
});

/**
 * The maximum number of headers in a webhook that is sent to the `test` route. That route validates
 * on the main thread, where thousands of headers would delay keys.
 */
const MAX_TESTED_HEADERS = 100;
/** Counts each webhook's headers before the action is validated. */
const testedAction = z.preprocess((action, ctx) => {
  const effects = valueAt(action, ["do"]);
  const hasTooManyHeaders = (effect: unknown): boolean =>
    Object.keys(valueAt(effect, ["headers"]) ?? {}).length > MAX_TESTED_HEADERS;
  if (Array.isArray(effects) && effects.some(hasTooManyHeaders)) {
    ctx.addIssue(`a webhook has over ${MAX_TESTED_HEADERS} headers. Remove some.`);
    return z.NEVER;
  }
  return action;
}, actionSchema);

/** 4 MiB. */
const MAX_IMPORT_BYTES = 4 * 1024 * 1024;

const tags = z.string().max(2000)
  .regex(/^[^=,]+=[^,]+(,[^=,]+=[^,]+)*$/, 'expected pairs such as "remote=my-remote,pad=numpad"')
  .optional().describe("The device that each tag of a triggerhappy file stands for.");

/** The result of an action's last run. */
export type ActionResult = z.infer<typeof result>;
/** A reason why a binding or an effect of an action cannot work. */
export type Warning = z.infer<typeof warning>;
/** The mapper's current state. */
export type MapperStatus = z.infer<typeof status>;
/** The input that a capture saw. Both fields are null if it saw none. */
export type CapturedInput = z.infer<typeof captured>;
/**
 * The report of an import. `imported` counts the bindings of a JSON file, or the lines of a keyd or
 * triggerhappy file.
 */
export type ImportReport = z.infer<typeof imported>;
/** Something that an effect needs from the machine, such as permission to run commands. */
export type Need = z.infer<typeof need>;
/** Why a need is not met, and how to fix that. */
export type Obstacle = z.infer<typeof obstacle>;
/** The keys that a simulation sent, and the actions that it fired. */
export type SimulationResult = z.infer<typeof simulated>;

/** The mapper's routes. */
export const routes = {
  poll: defineRoute({
    method: "POST",
    path: "actions/{name}/poll",
    summary: "Return and reset an action's amount since the last poll",
    params: z.object({ name: z.string() }),
    response: z.object({ amount: z.number() }),
  }),
  pollMany: defineRoute({
    method: "POST",
    path: "poll",
    summary: "Poll several actions at once; an unknown action returns 0",
    body: z.strictObject({ actions: z.array(z.string().max(100)).max(1000) }),
    response: z.object({ amounts: z.record(z.string(), z.number()) }),
  }),
  status: defineRoute({
    method: "GET",
    path: "status",
    summary: "Show the layers that are on, each action's last result, and the warnings",
    response: status,
  }),
  capture: defineRoute({
    method: "POST",
    path: "capture",
    summary:
      "Wait for the next input on any device, including private devices, and return its name",
    body: z.strictObject({ timeoutMs: z.int().min(10).max(30_000).default(10_000) }).prefault({}),
    response: captured,
  }),
  obstacles: defineRoute({
    method: "POST",
    path: "obstacles",
    summary: "List the obstacles that stop these kinds of effect from working on this machine",
    body: z.strictObject({ needs: z.array(need).max(4) }),
    response: z.array(obstacle),
  }),
  test: defineRoute({
    method: "POST",
    path: "test",
    summary: "Run an action once without saving it; layer effects are skipped",
    body: z.strictObject({ name: actionName, action: testedAction }),
    response: result,
  }),
  regrab: defineRoute({
    method: "POST",
    path: "grab",
    summary: "Grab the devices again after the escape chord",
  }),
  export: defineRoute({
    method: "GET",
    path: "export",
    summary: "Export the config as JSON; secrets are masked except for an admin",
    response: z.looseObject({}).describe("The config, as the plugin's configSchema describes it."),
  }),
  import: defineRoute({
    method: "POST",
    path: "import",
    summary:
      "Add the bindings of a keyd or triggerhappy file, or replace the config with an export",
    query: z.object({ tags }),
    accepts: ["text/plain", "application/json"],
    maxBytes: MAX_IMPORT_BYTES,
    response: imported,
  }),
  simulate: defineRoute({
    method: "POST",
    path: "simulate",
    summary: "Simulate timed input with a config, without performing any effect",
    accepts: ["application/json"],
    body: z.strictObject({
      config: z.looseObject({}).optional().describe("By default, the saved config."),
      input: z.string().describe('Such as "+Space 60 +KeyT 30 -Space -KeyT"; numbers are ms.'),
      device: z.string().max(200).optional().describe(
        "By default, the first device that the config names.",
      ),
    }),
    response: simulated,
  }),
};
