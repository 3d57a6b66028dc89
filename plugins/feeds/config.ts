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

/** The most hooks, and the most polls. */
export const MAX_FEEDS = 50;

const name = z.string().regex(/^[\w-]{1,40}$/, 'expected up to 40 letters, digits, "_" and "-"');

/** The fields of a signal that say how it looks, or `false` for no signal. */
const look = z.union([
  z.literal(false),
  z.strictObject({
    pattern: z.union([z.string().max(600), z.array(z.unknown())]),
    lights: lightRow,
    color: hexColor,
    priority: z.int().min(-1e6).max(1e6),
    ttlMs: z.int().min(1).max(MAX_DELAY_MS),
  }).partial(),
], 'expected false, or such as {"pattern": "blink", "color": "#ff0000", "lights": ["scroll"]}');
const looks = z.strictObject({ busy: look, failed: look, recovered: look }).partial();
const branches = z.array(z.string().min(1).max(255)).min(1).max(50).optional();

const hook = z.strictObject({
  preset: z.enum(["alertmanager", "grafana", "github", "gitlab", "uptime-kuma"]).optional(),
  secret: z.string().min(1).max(200).meta({ secret: true }),
  branches,
  looks: looks.optional(),
});

const SOURCES = ["url", "command", "folder", "topic", "repo"] as const;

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
  const [source, other] = SOURCES.filter((source) => poll[source] !== undefined);
  if (!source || other) return addIssue(`give it exactly one of ${SOURCES.join(", ")}.`);
  const applies = {
    headers: ["url"],
    preset: ["repo"],
    token: ["repo"],
    api: ["repo"],
    branches: ["repo"],
    field: ["url", "command", "topic"],
    expect: ["url", "command", "folder", "topic"],
  };
  for (const [field, sources] of Object.entries(applies)) {
    if (!(field in poll) || sources.includes(source)) continue;
    addIssue({ code: "custom", path: [field], message: `it does not go with "${source}".` });
  }
});

export const configSchema = z.strictObject({
  hooks: recordOf(name, hook, MAX_FEEDS).default({}).meta({ form: false })
    .describe("The addresses that other services call, by name."),
  polls: recordOf(name, poll, MAX_FEEDS).default({}).meta({ form: false })
    .describe("What to ask at intervals, by name."),
  looks: looks.default({}).meta({ form: false }).describe("How busy, failed and recovered look."),
}).superRefine(({ hooks, polls }, { addIssue }) => {
  const both = Object.keys(hooks).find((name) => Object.hasOwn(polls, name));
  if (both) addIssue(`${quote(both)} is the name of a hook and of a poll. Rename one.`);
});

export type Config = z.infer<typeof configSchema>;
export type Hook = z.infer<typeof hook>;
export type Poll = z.infer<typeof poll>;
export type Looks = z.infer<typeof looks>;
