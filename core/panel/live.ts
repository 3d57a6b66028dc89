import type { Action } from "../actions/action.ts";
import type { BusEvent } from "../bus/event.ts";
import type { PluginStatus } from "../host/status.ts";
import type { Device } from "../input/device.ts";
import type { Light } from "../lights/light.ts";
import { api, send } from "./api.ts";
import { follow } from "./stream.ts";

const RETRY_MS = 1000;
const MAX_HEARD = 200;

/** The page's copy of the service's state. A member is replaced whenever it changes. */
export interface Live {
  connection: "connecting" | "live" | "lost";
  plugins: PluginStatus[];
  devices: Device[];
  lights: Light[];
  actions: Action[];
  /** The types of the events since the page was opened. */
  heard: string[];
}

/** The state as it is now. */
export const live: Live = {
  connection: "connecting",
  plugins: [],
  devices: [],
  lights: [],
  actions: [],
  heard: [],
};

/** Called after any change to `live`. */
export const watchers: Set<() => void> = new Set();
/** Called with every event. */
export const listeners: Set<(event: BusEvent) => void> = new Set();

/** While a load is under way, the events that its answers may be older than. */
let missed: BusEvent[] | undefined;
let stale = false;
let isOpen = false;

/** Opens the page's one event stream, and keeps `live` up to date for good. */
export function connect(): void {
  follow({
    onOpen(): void {
      isOpen = true;
      load();
    },
    onEvent(event): void {
      missed?.push(event);
      apply(event);
      if (/^(plugin\.|device\.(added|removed))/.test(event.type)) load();
      for (const listener of listeners) listener(event);
    },
    onLost(): void {
      isOpen = false;
      update({ connection: "lost" });
    },
  });
}

/** Saves fields of the config that `plugin` has. If that is no longer the latest, it gets a 412. */
export async function saveConfig(
  { id, config, etag }: PluginStatus,
  fields: object,
): Promise<PluginStatus> {
  const headers = { "content-type": "application/json", "if-match": etag };
  const body = { ...config as object, ...fields };
  const saved = await (await send("PUT", `/api/plugins/${id}/config`, body, { headers })).json();
  // The next save may come before the event does.
  update({ plugins: live.plugins.map((plugin) => plugin.etag === etag ? saved : plugin) });
  return saved;
}

/** Fetches every list. Plugins and devices bring and take actions and lights without a word. */
async function load(): Promise<void> {
  stale = missed !== undefined;
  if (stale) return;
  missed = [];
  try {
    const [plugins, devices, lights, actions] = await Promise.all([
      api<PluginStatus[]>("GET", "/api/plugins"),
      api<Device[]>("GET", "/api/devices"),
      api<Light[]>("GET", "/api/lights"),
      api<Action[]>("GET", "/api/actions"),
    ]);
    update({ connection: isOpen ? "live" : "lost", plugins, devices, lights, actions });
    missed.forEach(apply);
  } catch {
    update({ connection: "lost" });
    if (isOpen) setTimeout(load, RETRY_MS);
  }
  missed = undefined;
  if (stale) await load();
}

function apply({ type, payload }: BusEvent): void {
  if (!live.heard.includes(type)) update({ heard: [...live.heard.slice(-MAX_HEARD), type] });
  if (type === "light.changed") update({ lights: replace(live.lights, "id", payload) });
  if (type === "device.changed") update({ devices: replace(live.devices, "id", payload) });
  if (type === "plugin.changed") update({ plugins: replace(live.plugins, "id", payload) });
  if (type === "action.changed") update({ actions: replace(live.actions, "name", payload) });
}

function replace<T>(items: T[], key: keyof T, payload: unknown): T[] {
  const changed = payload as T;
  return items.map((item) => item[key] === changed[key] ? changed : item);
}

function update(change: Partial<Live>): void {
  Object.assign(live, change);
  for (const watcher of watchers) watcher();
}
