import * as z from "zod";
import { actionName, matches, type PluginContext, quote, typePattern } from "../../core/mod.ts";

/** What may come in. The other types describe a service's own state, and would pose as ours. */
export const RECEIVABLE: readonly string[] = [
  "key.down",
  "key.up",
  "pointer.move",
  "pointer.wheel",
  "input.tapped",
  "action.fired",
  "light.changed",
  "signal.added",
  "signal.removed",
  "user.*",
];

/** A node's name: one level of a topic, and valid in Home Assistant's ids. */
export const NODE_NAME = /^[\w-]{1,64}$/;

// These refusals are custom, as `validate` would otherwise repeat a URL that holds a password.
const url = z.string()
  .refine((text) => !text.includes("@"), {
    error: "take the credentials out of the URL, and put them in username and password",
    abort: true,
  })
  .refine(
    (text) =>
      text === "" ||
      URL.canParse(text) &&
        /^(mqtts?:\/\/[^\s/?#]{1,260}\/?(\?[^\s#]{0,4000})?|wss?:\/\/[^\s/?#][^\s#]{0,4000})$/.test(
          text,
        ),
    'expected a URL such as "mqtt://broker:1883"; the schemes are mqtt, mqtts, ws and wss',
  )
  .refine(
    (text) => !/[?&]password=/i.test(text),
    'expected a URL such as "ws://broker/mqtt", and the password in the field password',
  );

const receivable = typePattern.refine(
  (pattern) => RECEIVABLE.some((type) => matches(pattern, type) || matches(type, pattern)),
  { error: ({ input }) => `${quote(input)} cannot come in. These can: ${RECEIVABLE.join(", ")}` },
);

const TLS = { section: "Certificates" };
const EVENTS = { section: "Events to and from other machines" };
const ALLOWED = { section: "What the broker's clients may do" };

export const configSchema = z.strictObject({
  url: url.default("").meta({ title: "URL", secret: "url" }).describe(
    "Such as mqtt://broker:1883, or mqtts:// for TLS.",
  ),
  node: z.string().regex(NODE_NAME, 'expected up to 64 letters, digits, "_" and "-"')
    .default(() => Deno.hostname().split(".")[0].replace(/[^\w-]/g, "-").slice(0, 64) || "node")
    .describe("This machine's name on the broker. No two may share one."),
  username: z.string().max(1000).default("").describe("If the broker asks for one."),
  password: z.string().max(4000).default("").meta({ secret: true })
    .describe("It is never shown again."),
  caFile: z.string().max(1000).default("").meta({ title: "CA file" })
    .describe("The path of a PEM certificate to trust, for a broker with a private CA.").meta(TLS),
  certFile: z.string().max(1000).default("").meta({ title: "Certificate file" })
    .describe("The path of this node's PEM certificate, if the broker asks for one.").meta(TLS),
  keyFile: z.string().max(1000).default("").describe("The path of that certificate's PEM key.")
    .meta(TLS),
  queueLimit: z.int().min(1).max(100_000).default(10_000)
    .describe("How many events wait for an absent broker. Past it, the oldest go.").meta(EVENTS),
  publish: z.array(typePattern).max(64).default(["action.fired"])
    .describe("The event types and prefixes that go out.").meta(EVENTS),
  receive: z.array(z.strictObject({
    node: z.string().refine((name) => name === "*" || NODE_NAME.test(name), {
      error: ({ input }) => `got ${quote(input)}, expected a node's name, or "*" for every node`,
    }),
    types: z.array(receivable).min(1).max(64),
  })).max(64).default([])
    .describe("What comes in from which node (* for all). Keys that come in work your bindings.")
    .meta(EVENTS),
  maxAgeMs: z.int().min(100).max(3_600_000).default(10_000)
    .describe("Input and commands older than this are ignored.").meta(EVENTS),
  allowSignals: z.boolean().default(false).describe("Let the broker's clients show signals.").meta(
    ALLOWED,
  ),
  allowLights: z.boolean().default(false).describe("Let them set the lights.").meta(ALLOWED),
  allowActions: z.array(actionName).max(256).default([]).describe("The actions that they may run.")
    .meta(ALLOWED),
  allowPlugins: z.array(
    z.string().regex(/^[a-z0-9-]{1,64}$/, "expected a plugin's id").meta({ format: "plugin" }),
  ).max(256)
    .default([]).describe("The plugins that they may turn on and off.").meta(ALLOWED),
  homeAssistant: z.boolean().default(false).meta({ title: "Home Assistant" })
    .describe("Announce plugins, lights, mapper actions and tallies."),
  discoveryPrefix: z.string().max(100)
    .regex(/^[\w-]+(\/[\w-]+)*$/, 'expected a topic such as "homeassistant"')
    .default("homeassistant").describe("Where Home Assistant looks for them.").meta({
      when: { homeAssistant: [true] },
    }),
});

export type Config = z.infer<typeof configSchema>;
export type Context = PluginContext<Config>;
