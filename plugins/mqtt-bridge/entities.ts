import { type Light, LOCK_LIGHTS, type PluginStatus } from "../../core/mod.ts";
import type { Config, Context } from "./config.ts";
import { colorMode, toState } from "./light_json.ts";
import { encodeName, topicOf } from "./topics.ts";

/** The lights that have something of their own to show, which "all lights off" must not hide. */
const INDICATORS = [...LOCK_LIGHTS, "compose", "kana"];
/** A signal from Home Assistant replaces its last one, and ends by itself. */
const SIGNAL = { key: "home-assistant", ttlMs: 10_000 };

/** A tally as its plugin lists it. Its statistics, `mean` among them, are passed on unread. */
export interface Tally {
  name: string;
  unit?: string;
}

/** Something that Home Assistant is told of. */
export interface Entity {
  component:
    | "switch"
    | "binary_sensor"
    | "light"
    | "button"
    | "sensor"
    | "device_automation"
    | "event"
    | "notify";
  kind: "plugin" | "light" | "action" | "release" | "trigger" | "event" | "signal" | "tally";
  /** Unique within its kind. */
  key: string;
  /** Its own part of the discovery message; `~` stands for its state topic. */
  config: object;
  state?: string;
  /** Defaults to true. */
  available?: boolean;
}

/** Every entity of this node. What the user has not let the broker control is only a sensor. */
export function listEntities(ctx: Context, tallies: readonly Tally[]): Entity[] {
  const { config } = ctx;
  const mapper = ctx.plugins.withRole("bindings")?.id;
  const mapped = ctx.actions.list().filter(({ owner }) => owner === mapper);
  return [
    ...ctx.plugins.list().filter(({ id }) => id !== ctx.id)
      .map((plugin) => pluginEntity(config, plugin)),
    ...ctx.lights.list().filter(({ missing }) => !missing).map((light) => lightEntity(ctx, light)),
    ...config.allowLights ? [releaseEntity(config)] : [],
    ...config.allowActions.map((name) => actionEntity(ctx, name)),
    ...mapped.map(({ name }) => triggerEntity(config, name)),
    ...mapped.map(({ name, title }) => eventEntity(name, title)),
    ...config.allowSignals ? signalEntities(config) : [],
    ...tallies.map(tallyEntity),
  ];
}

/** Where an action's firing is published for its trigger. */
export function triggerTopic(node: string, action: string): string {
  return topicOf(node, `fired/${encodeName(action)}`);
}

function commandTopic({ node }: Config, path: string): string {
  return topicOf(node, `commands/${encodeName(path)}`);
}

function pluginEntity(config: Config, { id, title, state }: PluginStatus): Entity {
  const allowed = config.allowPlugins.includes(id);
  return {
    component: allowed ? "switch" : "binary_sensor",
    kind: "plugin",
    key: id,
    config: {
      name: title,
      state_topic: "~",
      ...allowed
        ? { command_topic: commandTopic(config, `plugins/${id}`) }
        : { device_class: "running", entity_category: "diagnostic" },
    },
    state: state === "running" ? "ON" : "OFF",
  };
}

function lightEntity({ config, devices }: Context, light: Light): Entity {
  const [device, name] = light.id.split("/");
  const shared = { name: `${devices.get(device)?.name ?? device} ${name}`, state_topic: "~" };
  const command = INDICATORS.includes(name) ? "indicators" : "lights";
  return {
    component: config.allowLights ? "light" : "binary_sensor",
    kind: "light",
    key: light.id,
    config: config.allowLights
      ? {
        ...shared,
        schema: "json",
        command_topic: commandTopic(config, `${command}/${light.id}`),
        supported_color_modes: [colorMode(light)],
        brightness: light.level !== undefined,
        flash: false,
        transition: false,
      }
      // Each blink would be a row of history. Home Assistant heeds this only for a new entity.
      : { ...shared, value_template: "{{ value_json.state }}", enabled_by_default: false },
    state: JSON.stringify(toState(light)),
  };
}

function releaseEntity(config: Config): Entity {
  const command_topic = commandTopic(config, "lights");
  return {
    component: "button",
    kind: "release",
    key: "lights",
    config: { name: "Release the lights", command_topic, payload_press: "AUTO" },
  };
}

function actionEntity({ config, actions }: Context, name: string): Entity {
  const action = actions.get(name);
  const command_topic = commandTopic(config, `actions/${name}`);
  return {
    component: "button",
    kind: "action",
    key: name,
    config: { name: action?.title ?? name, command_topic, payload_press: "{}" },
    available: action?.enabled ?? false,
  };
}

function triggerEntity({ node }: Config, name: string): Entity {
  return {
    component: "device_automation",
    kind: "trigger",
    key: name,
    config: {
      automation_type: "trigger",
      type: "action",
      subtype: name,
      topic: triggerTopic(node, name),
    },
  };
}

function eventEntity(name: string, title: string | undefined): Entity {
  return {
    component: "event",
    kind: "event",
    key: name,
    config: { name: title ?? name, state_topic: "~", event_types: ["fired"] },
  };
}

function signalEntities(config: Config): Entity[] {
  const command_topic = commandTopic(config, "signals");
  const button = (key: string, config: object): Entity => ({
    component: "button",
    kind: "signal",
    key,
    config,
  });
  const command_template = "{{ value if value.lstrip().startswith('{') else " +
    `dict(pattern=value, key='${SIGNAL.key}', ttlMs=${SIGNAL.ttlMs}) | tojson }}`;
  return [
    {
      component: "notify",
      kind: "signal",
      key: "message",
      config: { name: "Signal", command_topic, command_template },
    },
    button("show", {
      name: "Show a signal",
      command_topic,
      payload_press: JSON.stringify({ pattern: "blink", ...SIGNAL }),
    }),
    button("cancel", {
      name: "Cancel the signal",
      command_topic: `${command_topic}/${SIGNAL.key}`,
      payload_press: "{}",
    }),
  ];
}

function tallyEntity(tally: Tally): Entity {
  return {
    component: "sensor",
    kind: "tally",
    key: tally.name,
    config: {
      name: tally.name,
      state_topic: "~",
      value_template: "{{ value_json.mean }}",
      json_attributes_topic: "~",
      unit_of_measurement: tally.unit,
      state_class: "measurement",
      // The service's own tallies change with every key, or with time alone.
      ...tally.name.startsWith("bus.") && { enabled_by_default: false },
    },
    state: JSON.stringify(tally),
  };
}
