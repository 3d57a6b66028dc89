/**
 * The config of the feeds. A feed is either a hook, which another service calls, or a poll, which
 * blinkbus checks at intervals.
 *
 * @module
 */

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

/** The maximum number of hooks. The same maximum applies to polls. */
const MAX_FEEDS = 50;

const feedName = z.string().regex(
  /^[\w-]{1,40}$/,
  'expected up to 40 letters, digits, "_" and "-"',
);

/**
 * A look is the appearance of a signal, or `false` to show no signal. The notifier validates
 * `pattern`.
 */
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
/** The Git branches whose builds are shown. `release/*` matches by prefix. Defaults to all. */
const branches = z.array(z.string().min(1).max(255)).min(1).max(50).optional();

const hook = z.strictObject({
  /** The sender's format. Without a preset, the hook only emits an event and shows no signal. */
  preset: z.enum(["alertmanager", "grafana", "github", "gitlab", "uptime-kuma"]).optional(),
  secret: z.string().min(1).max(200).meta({ secret: true }),
  branches,
  looks: looks.optional(),
});

/** A poll has exactly one of these fields, which names the source that it checks. */
const SOURCE_FIELDS = ["url", "command", "folder", "topic", "repo"] as const;

/** Some options of a poll apply only to certain sources. This table lists those sources. */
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
  /** A program and its arguments. The poll reads the program's output. */
  command: z.array(z.string().max(4000)).min(1).max(100).optional(),
  /** A folder whose files the poll counts. */
  folder: z.string().min(1).max(1000).optional(),
  /** An MQTT topic whose last message the poll reads. */
  topic: z.string().regex(/^[^#+\0]{1,500}$/, "expected one topic, with no wildcard").optional(),
  preset: z.literal("github").optional(),
  /** A GitHub repository, as `owner/name`. The name cannot consist only of dots. */
  repo: z.string().regex(/^[\w-]+\/(?!\.+$)[\w.-]+$/, 'expected "owner/name"').optional(),
  /** A GitHub access token, which is printable ASCII without spaces. */
  token: z.string().regex(/^[!-~]{1,400}$/).optional().meta({ secret: true }),
  /** The base URL of GitHub's API. Defaults to `https://api.github.com`. */
  api: httpUrl.optional(),
  branches,
  /** The path of the value to read from a JSON response, such as `db.up`. */
  field: z.string().min(1).max(200).optional(),
  /** The expected value. If the poll reads any other value, it reports a failure. */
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

// `form: false` leaves a field out of the dashboard's settings form. The plugin's panel edits it.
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
