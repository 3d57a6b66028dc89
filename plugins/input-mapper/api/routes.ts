import * as z from "zod";
import { actionName, defineEvent, defineRoute, valueAt } from "../../../core/mod.ts";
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
  warnings: z.array(warning).describe("Why a binding of an action can do nothing."),
  escaped: z.boolean(),
  apps: z.array(z.string()).describe("The applications that have had the focus."),
  desktopLayout: z.string().nullable(),
});
const captured = z.object({ input: z.string().nullable(), device: z.string().nullable() });
const imported = z.object({
  imported: z.int(),
  skipped: z.array(z.object({ line: z.int(), text: z.string(), reason: z.string() })),
  notes: z.array(z.string()).optional().describe("What is left for you to do."),
  tags: z.array(z.string()).optional().describe("The device tags that were given no device."),
});
const simulated = z.object({
  output: z.array(z.string()).describe("What other programs see, such as +KeyA and -KeyA."),
  fired: z.array(z.string()),
});

const need = z.enum(["keys", "launch", "command", "desktop"])
  .describe("Sending keys, opening a program, or a command as the service or on the desktop.");
const obstacle = z.object({
  message: z.string(),
  command: z.string().optional().describe("The line for a terminal that removes it."),
});

/** A test is validated on the main thread, where thousands of headers would hold up keys. */
const MAX_TESTED_HEADERS = 100;
const testedAction = z.preprocess((action, ctx) => {
  const effects = valueAt(action, ["do"]);
  const hasTooMany = (effect: unknown): boolean =>
    Object.keys(valueAt(effect, ["headers"]) ?? {}).length > MAX_TESTED_HEADERS;
  if (Array.isArray(effects) && effects.some(hasTooMany)) {
    ctx.addIssue(`a webhook has over ${MAX_TESTED_HEADERS} headers. Remove some.`);
  }
  return action;
}, actionSchema);

const tags = z.string().max(2000)
  .regex(/^[^=,]+=[^,]+(,[^=,]+=[^,]+)*$/, 'expected pairs such as "remote=my-remote,pad=numpad"')
  .optional().describe("The device that each tag of a triggerhappy file stands for.");

/** How an action's last run went. */
export type Result = z.infer<typeof result>;
/** Why a binding of an action can do nothing. */
export type Warning = z.infer<typeof warning>;
/** What the mapper is doing. */
export type Status = z.infer<typeof status>;
/** The input that a capture saw; nulls if it saw none. */
export type Captured = z.infer<typeof captured>;
/** How many bindings of a JSON file, or lines of another program's, were taken, and which not. */
export type Imported = z.infer<typeof imported>;
/** Something that an effect needs of the machine. */
export type Need = z.infer<typeof need>;
/** Why a need is not met, and the fix. */
export type Obstacle = z.infer<typeof obstacle>;

/** What a simulation gave. */
export type Simulated = z.infer<typeof simulated>;

/** The event of a scan. */
export const scanRead = defineEvent({
  name: "scan.read",
  description: "A device that is marked as a scanner has read a code.",
  schema: z.object({ text: z.string().nullable(), device: z.string() }),
  privateFields: ["text"],
});

/** The mapper's routes. */
export const routes = {
  poll: defineRoute({
    method: "POST",
    path: "actions/{name}/poll",
    summary: "Consume an action's amount since the last poll",
    params: z.object({ name: z.string() }),
    response: z.object({ amount: z.number() }),
  }),
  pollMany: defineRoute({
    method: "POST",
    path: "poll",
    summary: "Poll several actions at once; one that is not mapped gives 0",
    body: z.strictObject({ actions: z.array(z.string().max(100)).max(1000) }),
    response: z.object({ amounts: z.record(z.string(), z.number()) }),
  }),
  status: defineRoute({
    method: "GET",
    path: "status",
    summary: "Show the layers that are on, each action's last result, and what cannot work",
    response: status,
  }),
  capture: defineRoute({
    method: "POST",
    path: "capture",
    summary:
      "Wait for one key, combination, turn or scan on any device, private ones too, and name it",
    body: z.strictObject({ timeoutMs: z.int().min(10).max(30_000).default(10_000) }).prefault({}),
    response: captured,
  }),
  obstacles: defineRoute({
    method: "POST",
    path: "obstacles",
    summary: "Say what keeps these kinds of effect from working here",
    body: z.strictObject({ needs: z.array(need).max(4) }),
    response: z.array(obstacle),
  }),
  test: defineRoute({
    method: "POST",
    path: "test",
    summary: "Carry out an action's effects once without saving it, all but those on layers",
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
    summary: "Give the config as a JSON file; only an admin gets its secrets",
    response: z.looseObject({}).describe("The config, as the plugin's configSchema describes it."),
  }),
  import: defineRoute({
    method: "POST",
    path: "import",
    summary: "Add a keyd or triggerhappy file, or replace the config by an exported one",
    query: z.object({ tags }),
    accepts: ["text/plain", "application/json"],
    maxBytes: 4 << 20,
    response: imported,
  }),
  simulate: defineRoute({
    method: "POST",
    path: "simulate",
    summary: "Play timed input through a config, on fake time and with no effect",
    accepts: ["application/json"],
    body: z.strictObject({
      config: z.looseObject({}).optional().describe("By default, the one that is saved."),
      input: z.string().describe('Such as "+Space 60 +KeyT 30 -Space -KeyT"; numbers are ms.'),
      device: z.string().max(200).optional().describe(
        "By default, the first that the config names.",
      ),
    }),
    response: simulated,
  }),
};
