import * as z from "zod";
import {
  headersSchema,
  hexColor,
  httpUrl,
  lightRow,
  MAX_DELAY_MS,
  quote,
  recordOf,
} from "../../core/mod.ts";

/** The limit on hooks, and separately on polls. */
const MAX_FEEDS = 50;

const feedName = z.string().regex(
  /^[\w-]{1,40}$/,
  'expected up to 40 letters, digits, "_" and "-"',
);

/** The appearance of a signal, or `false` to show no signal. The notifier validates `pattern`. */
const look = z.union(
  [
    z.literal(false),
    z.strictObject({
      pattern: z.union([z.string().max(600), z.array(z.unknown())]),
      lights: lightRow,
      color: hexColor,
      priority: z.int().min(-1e6).max(1e6),
      ttlMs: z.int().min(1).max(MAX_DELAY_MS),
    }).partial(),
  ],
  'expected false, or a look such as {"pattern": "blink", "color": "#ff0000", "lights": ["scroll"]}',
);
const looks = z.strictObject({ busy: look, failed: look, recovered: look }).partial();
const branches = z.array(z.string().min(1).max(255)).min(1).max(50).optional();

const hook = z.strictObject({
  preset: z.enum(["alertmanager", "grafana", "github", "gitlab", "uptime-kuma"]).optional(),
  secret: z.string().min(1).max(200).meta({ secret: true }),
  branches,
  looks: looks.optional(),
});

/** A poll has exactly one of these fields, which names the source that it checks. */
const SOURCE_FIELDS = ["url", "command", "folder", "topic", "repo"] as const;

/** The options of a poll that apply only to some sources. */
const SOURCES_BY_OPTION = {
  headers: ["url"],
  preset: ["repo"],
  token: ["repo"],
  api: ["repo"],
  branches: ["repo"],
  field: ["url", "command", "topic"],
  expect: ["url", "command", "folder", "topic"],
};

const poll = z.strictObject({
  url: httpUrl.optional(),
  headers: headersSchema.optional(),
  command: z.array(z.string().max(4000)).min(1).max(100).optional(),
  folder: z.string().min(1).max(1000).optional(),
  topic: z.string().regex(/^[^#+\0]{1,500}$/, "expected one topic, with no wildcard").optional(),
  preset: z.literal("github").optional(),
  repo: z.string().regex(/^[\w-]+\/(?!\.+$)[\w.-]+$/, 'expected "owner/name"').optional(),
  token: z.string().regex(/^[!-~]{1,400}$/).optional().meta({ secret: true }),
  api: httpUrl.optional(),
  branches,
  field: z.string().min(1).max(200).optional(),
  expect: z.union(
    [z.string().max(1000), z.number(), z.boolean()],
    "expected a text, a number, true or false",
  ).optional(),
  intervalMs: z.int().min(100).max(86_400_000).default(60_000),
  timeoutMs: z.int().min(10).max(600_000).default(10_000),
  looks: looks.optional(),
}).superRefine((poll, { addIssue }) => {
  const sources = SOURCE_FIELDS.filter((field) => poll[field] !== undefined);
  if (sources.length !== 1) return addIssue(`set exactly one of ${SOURCE_FIELDS.join(", ")}.`);
  const [source] = sources;
  for (const [option, validSources] of Object.entries(SOURCES_BY_OPTION)) {
    if (!(option in poll) || validSources.includes(source)) continue;
    addIssue({ code: "custom", path: [option], message: `cannot be used with "${source}".` });
  }
});

export const configSchema = z.strictObject({
  hooks: recordOf(feedName, hook, MAX_FEEDS).default({}).meta({ form: false })
    .describe("The webhooks that other services call, by name."),
  polls: recordOf(feedName, poll, MAX_FEEDS).default({}).meta({ form: false })
    .describe("The sources to check at intervals, by name."),
  looks: looks.default({}).meta({ form: false })
    .describe("The signals for the states busy, failed and recovered."),
}).superRefine(({ hooks, polls }, { addIssue }) => {
  const sharedName = Object.keys(hooks).find((name) => Object.hasOwn(polls, name));
  if (sharedName) {
    addIssue(`${quote(sharedName)} is the name of a hook and of a poll. Rename one.`);
  }
});

export type Config = z.infer<typeof configSchema>;
export type Hook = z.infer<typeof hook>;
export type PresetName = NonNullable<Hook["preset"]>;
export type Poll = z.infer<typeof poll>;
export type Looks = z.infer<typeof looks>;
