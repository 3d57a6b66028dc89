import * as z from "zod";
import { actionName, matches, type PluginContext, quote, typePattern } from "../../core/mod.ts";

/**
 * The event types that can be received from other nodes. The remaining types describe a service's
 * own state, and would be mistaken for the state of this service.
 */
export const RECEIVABLE_TYPES: readonly string[] = [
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

/**
 * A node is one blinkbus service on the broker. Its name must be valid as one level of a topic, and
 * in Home Assistant's ids.
 */
export const NODE_NAME = /^[\w-]{1,64}$/;

/** An `mqtt://` or `mqtts://` URL has a host, an optional query, and no path. */
const MQTT_URL = /^mqtts?:\/\/[^\s/?#]{1,260}\/?(\?[^\s#]{0,4000})?$/;
/** A `ws://` or `wss://` URL may also have a path, as in `ws://broker/mqtt`. */
const WEB_SOCKET_URL = /^wss?:\/\/[^\s/?#][^\s#]{0,4000}$/;

function isBrokerUrl(text: string): boolean {
  return URL.canParse(text) && (MQTT_URL.test(text) || WEB_SOCKET_URL.test(text));
}

// These checks use `refine`. For zod's built-in checks, `validate` quotes the invalid value, which
// could reveal a password.
const brokerUrl = z.string()
  .refine((text) => !text.includes("@"), {
    error: "take the credentials out of the URL, and put them in username and password",
    abort: true,
  })
  .refine(
    (text) => text === "" || isBrokerUrl(text),
    'expected a URL such as "mqtt://broker:1883"; the schemes are mqtt, mqtts, ws and wss',
  )
  .refine(
    (text) => !/[?&]password=/i.test(text),
    'expected a URL such as "ws://broker/mqtt", and the password in the field password',
  );

/** Accepts a pattern that includes a receivable type (`key.*`) or is part of one (`user.build`). */
const receivablePattern = typePattern.refine(
  (pattern) => RECEIVABLE_TYPES.some((type) => matches(pattern, type) || matches(type, pattern)),
  {
    error: ({ input }) =>
      `${quote(input)} cannot be received. These types can: ${RECEIVABLE_TYPES.join(", ")}`,
  },
);

const pluginId = z.string().regex(/^[a-z0-9-]{1,64}$/, "expected a plugin's id")
  .meta({ format: "plugin" });

/** Returns the host name without its domain, changed to match `NODE_NAME`. */
function defaultNodeName(): string {
  const [host] = Deno.hostname().split(".");
  return host.replace(/[^\w-]/g, "-").slice(0, 64) || "node";
}

// The sections of the dashboard's form.
const TLS_SECTION = { section: "Certificates" };
const EVENTS_SECTION = { section: "Events to and from other machines" };
const COMMANDS_SECTION = { section: "What the broker's clients may do" };

export const configSchema = z.strictObject({
  url: brokerUrl.default("").meta({ title: "URL", secret: "url" }).describe(
    "Such as mqtt://broker:1883, or mqtts:// for TLS.",
  ),
  node: z.string().regex(NODE_NAME, 'expected up to 64 letters, digits, "_" and "-"')
    .default(defaultNodeName)
    .describe("This machine's name on the broker. It must be unique."),
  username: z.string().max(1000).default("").describe(
    "Needed only if the broker requires a login.",
  ),
  password: z.string().max(4000).default("").meta({ secret: true })
    .describe("The password is masked after you save it. An admin can read it through the API."),
  caFile: z.string().max(1000).default("").meta({ title: "CA file" })
    .describe("The path of a PEM certificate to trust, for a broker with a private CA.")
    .meta(TLS_SECTION),
  certFile: z.string().max(1000).default("").meta({ title: "Certificate file" })
    .describe("The path of this node's PEM certificate, if the broker asks for one.")
    .meta(TLS_SECTION),
  keyFile: z.string().max(1000).default("").describe("The path of that certificate's PEM key.")
    .meta(TLS_SECTION),
  queueLimit: z.int().min(1).max(100_000).default(10_000)
    .describe("How many events are queued while disconnected. Above this, the oldest are dropped.")
    .meta(EVENTS_SECTION),
  publish: z.array(typePattern).max(64).default(["action.fired"])
    .describe("The event types and prefixes to publish.").meta(EVENTS_SECTION),
  receive: z.array(z.strictObject({
    node: z.string().refine((name) => name === "*" || NODE_NAME.test(name), {
      error: ({ input }) => `got ${quote(input)}, expected a node's name, or "*" for every node`,
    }),
    types: z.array(receivablePattern).min(1).max(64),
  })).max(64).default([])
    .describe(
      "The event types to receive from each node (* for all). Received keys trigger your bindings.",
    )
    .meta(EVENTS_SECTION),
  maxAgeMs: z.int().min(100).max(3_600_000).default(10_000)
    .describe("Input and commands older than this are ignored.").meta(EVENTS_SECTION),
  allowSignals: z.boolean().default(false).describe("Let the broker's clients show signals.")
    .meta(COMMANDS_SECTION),
  allowLights: z.boolean().default(false).describe("Let the broker's clients set the lights.")
    .meta(COMMANDS_SECTION),
  allowActions: z.array(actionName).max(256).default([]).describe(
    "The actions that clients may run.",
  )
    .meta(COMMANDS_SECTION),
  allowPlugins: z.array(pluginId).max(256).default([])
    .describe("The plugins that clients may turn on and off.").meta(COMMANDS_SECTION),
  homeAssistant: z.boolean().default(false).meta({ title: "Home Assistant" })
    .describe("Announce plugins, lights, mapper actions and tallies."),
  discoveryPrefix: z.string().max(100)
    .regex(/^[\w-]+(\/[\w-]+)*$/, 'expected a topic such as "homeassistant"')
    .default("homeassistant").describe("The topic prefix of Home Assistant's MQTT discovery.")
    .meta({ when: { homeAssistant: [true] } }),
});

export type Config = z.infer<typeof configSchema>;
export type Context = PluginContext<Config>;
