import { live } from "./live.ts";

const LIGHTS = new Map([
  ["num", "Num Lock"],
  ["caps", "Caps Lock"],
  ["scroll", "Scroll Lock"],
  ["rgb", "Colour light"],
]);

type Namer = (name: string, config: never) => string | undefined;
const namers = new Map<string, Namer>();

/** What a device calls itself; its id where that is absent or says too little. */
export function deviceName(id: string): string {
  const name = live.devices.find((device) => device.id === id)?.name;
  if (!name) return id;
  return live.devices.filter((device) => device.name === name).length > 1
    ? `${name} (${id})`
    : name;
}

/** A light's id or bare name in words, such as "Scroll Lock on Virtual keyboard". */
export function lightTitle(id: string): string {
  const [name, device] = id.split("/").reverse();
  return `${LIGHTS.get(name) ?? name}${device ? ` on ${deviceName(device)}` : ""}`;
}

/** A key's code in words, such as "A", "Numpad 5" or "Arrow Up". */
export function keyTitle(code: string): string {
  return code.replace(/^(Key|Digit)(?=.$)/, "").replace(/(?<=[a-z])(?=[A-Z\d])/g, " ");
}

/** A plugin's title, or the id itself for any other source. */
export function pluginTitle(id: string): string {
  return live.plugins.find((plugin) => plugin.id === id)?.title ?? id;
}

/**
 * Has the page ask `namer` about those of a plugin's actions that have no title. Unlike a title,
 * which MQTT and other plugins get too, its answer may repeat what is in the config.
 */
export function nameActions(plugin: string, namer: Namer): void {
  namers.set(plugin, namer);
}

/** An action's title, or what its plugin's panel calls it, or else its name. */
export function actionTitle(name: string): string {
  const { title = name, owner = "" } = live.actions.find((action) => action.name === name) ?? {};
  const config = live.plugins.find(({ id }) => id === owner)?.config;
  if (title !== name || !config) return title;
  return namers.get(owner)?.(name, config as never) || name;
}
