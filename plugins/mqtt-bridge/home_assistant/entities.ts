/** Describes plugins, lights, actions, signals and tallies as Home Assistant entities. @module */

import { type Light, LOCK_LIGHTS, type PluginStatus } from "../../../core/mod.ts";
import type { Config, Context } from "../config.ts";
import { encodeName, topicOf } from "../topics.ts";
import { colorModeOf, toStateMessage } from "./light_json.ts";

/** These lights show a keyboard state, which Home Assistant's "all lights off" must not hide. */
const INDICATOR_LIGHTS = [...LOCK_LIGHTS, "compose", "kana"];
/** A signal from Home Assistant replaces the previous signal from Home Assistant, and expires. */
const SIGNAL_DEFAULTS = { key: "home-assistant", ttlMs: 10_000 };
/**
 * A light's binary sensor starts disabled, because every blink would add a row to the history.
 * Home Assistant applies `enabled_by_default` only when it first sees an entity.
 */
const LIGHT_SENSOR_CONFIG = { value_template: "{{ value_json.state }}", enabled_by_default: false };

/**
 * A tally is a named set of running statistics. Only these fields are read here, but its
 * statistics, such as `mean`, are published too.
 */
export interface Tally {
  name: string;
  unit?: string;
}

/** An entity or device trigger to announce to Home Assistant. */
export interface Entity {
  /** Home Assistant's type for the entity. */
  component:
    | "switch"
    | "binary_sensor"
    | "light"
    | "button"
    | "sensor"
    | "device_automation"
    | "event"
    | "notify";
  /** What the entity represents in blinkbus. It is part of the entity's id and topics. */
  kind: "plugin" | "light" | "action" | "release" | "trigger" | "event" | "signal" | "tally";
  /** Identifies the entity among those of its kind. */
  key: string;
  /** The entity's own fields of the discovery config. `~` stands for its state topic. */
  config: object;
  /** The retained message for the state topic. */
  state?: string;
  /** Defaults to true. */
  available?: boolean;
}

/** Lists every entity of this node. A plugin or light that clients may not control is a sensor. */
export function listEntities(ctx: Context, tallies: readonly Tally[]): Entity[] {
  const { config } = ctx;
  const mapperId = ctx.plugins.withRole("bindings")?.id;
  const mapperActions = ctx.actions.list().filter(({ owner }) => owner === mapperId);
  const otherPlugins = ctx.plugins.list().filter(({ id }) => id !== ctx.id);
  const lights = ctx.lights.list().filter(({ missing }) => !missing);
  return [
    ...otherPlugins.map((plugin) => pluginEntity(config, plugin)),
    ...lights.map((light) => lightEntity(ctx, light)),
    ...(config.allowLights ? [releaseLightsEntity(config)] : []),
    ...config.allowActions.map((name) => actionEntity(ctx, name)),
    ...mapperActions.map(({ name }) => triggerEntity(config, name)),
    ...mapperActions.map(({ name, title }) => eventEntity(name, title)),
    ...(config.allowSignals ? signalEntities(config) : []),
    ...tallies.map(tallyEntity),
  ];
}

/** Returns the topic on which an action's firings are published for its device trigger. */
export function triggerTopic(node: string, action: string): string {
  return topicOf(node, `fired/${encodeName(action)}`);
}

function commandTopic({ node }: Config, path: string): string {
  return topicOf(node, `commands/${encodeName(path)}`);
}

function pluginEntity(config: Config, { id, title, state }: PluginStatus): Entity {
  const isSwitch = config.allowPlugins.includes(id);
  const componentConfig = isSwitch
    ? { command_topic: commandTopic(config, `plugins/${id}`) }
    : { device_class: "running", entity_category: "diagnostic" };
  return {
    component: isSwitch ? "switch" : "binary_sensor",
    kind: "plugin",
    key: id,
    config: { name: title, state_topic: "~", ...componentConfig },
    state: state === "running" ? "ON" : "OFF",
  };
}

function lightEntity({ config, devices }: Context, light: Light): Entity {
  const [device, name] = light.id.split("/");
  const command = INDICATOR_LIGHTS.includes(name) ? "indicators" : "lights";
  const lightConfig = {
    schema: "json",
    command_topic: commandTopic(config, `${command}/${light.id}`),
    supported_color_modes: [colorModeOf(light)],
    brightness: light.level !== undefined,
    flash: false,
    transition: false,
  };
  return {
    component: config.allowLights ? "light" : "binary_sensor",
    kind: "light",
    key: light.id,
    config: {
      name: `${devices.get(device)?.name ?? device} ${name}`,
      state_topic: "~",
      ...(config.allowLights ? lightConfig : LIGHT_SENSOR_CONFIG),
    },
    state: JSON.stringify(toStateMessage(light)),
  };
}

function releaseLightsEntity(config: Config): Entity {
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
  // A message is either a signal as JSON, which is sent unchanged, or just a pattern.
  const command_template = "{{ value if value.lstrip().startswith('{') else " +
    `dict(pattern=value, key='${SIGNAL_DEFAULTS.key}', ttlMs=${SIGNAL_DEFAULTS.ttlMs}) | tojson }}`;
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
      payload_press: JSON.stringify({ pattern: "blink", ...SIGNAL_DEFAULTS }),
    }),
    button("cancel", {
      name: "Cancel the signal",
      command_topic: `${command_topic}/${SIGNAL_DEFAULTS.key}`,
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
      // The built-in tallies change with every key or over time, and would fill the history.
      ...(tally.name.startsWith("bus.") ? { enabled_by_default: false } : {}),
    },
    state: JSON.stringify(tally),
  };
}
