/** Turns the ids of devices, lights, keys, plugins and actions into text for the user. @module */

import { live } from "./live.ts";

const LIGHT_TITLES = new Map([
  ["num", "Num Lock"],
  ["caps", "Caps Lock"],
  ["scroll", "Scroll Lock"],
  ["rgb", "Colour light"],
]);

/** Derives an action's title from its name and from its plugin's config. */
type ActionNamer = (name: string, config: never) => string | undefined;
const namersByPlugin = new Map<string, ActionNamer>();

/**
 * Returns a device's name, or its id if it has none. If the name is not unique, the id is added.
 */
export function deviceName(id: string): string {
  const name = live.devices.find((device) => device.id === id)?.name;
  if (!name) return id;
  const isAmbiguous = live.devices.filter((device) => device.name === name).length > 1;
  return isAmbiguous ? `${name} (${id})` : name;
}

/** Turns a light's id or name into a title, such as "Scroll Lock on Virtual keyboard". */
export function lightTitle(id: string): string {
  // An id is `device/name`. For a name alone, `device` is undefined.
  const [name, device] = id.split("/").reverse();
  const title = LIGHT_TITLES.get(name) ?? name;
  return device ? `${title} on ${deviceName(device)}` : title;
}

/** Turns a key's code into a title, such as "A", "Numpad 5" or "Arrow Up". */
export function keyTitle(code: string): string {
  const withoutPrefix = code.replace(/^(Key|Digit)(?=.$)/, "");
  // Insert a space wherever a capital or a digit follows a lowercase letter.
  return withoutPrefix.replace(/(?<=[a-z])(?=[A-Z\d])/g, " ");
}

/**
 * Returns a plugin's title. An id that is not a plugin's, such as `http`, is returned unchanged.
 */
export function pluginTitle(id: string): string {
  return live.plugins.find((plugin) => plugin.id === id)?.title ?? id;
}

/**
 * Registers a function that names the plugin's actions that have no title. Such a name is shown
 * only in the dashboard, so it may contain text from the config. A title must not contain any,
 * because MQTT and other plugins see titles.
 */
export function registerActionNamer(plugin: string, namer: ActionNamer): void {
  namersByPlugin.set(plugin, namer);
}

/**
 * Returns an action's title, or else the result of its plugin's `ActionNamer`, or else its name.
 */
export function actionTitle(name: string): string {
  const { title = name, owner = "" } = live.actions.find((action) => action.name === name) ?? {};
  const config = live.plugins.find(({ id }) => id === owner)?.config;
  if (title !== name || !config) return title;
  return namersByPlugin.get(owner)?.(name, config as never) || name;
}
