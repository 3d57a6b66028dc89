/**
 * Keeps a copy of the service's plugins, devices, lights and actions in the browser. The lists are
 * fetched whenever the stream connects, and events then keep them up to date.
 *
 * @module
 */

import type { Action } from "../actions/action.ts";
import type { BusEvent } from "../bus/event.ts";
import type { PluginStatus } from "../host/status.ts";
import type { Device } from "../input/device.ts";
import type { Light } from "../lights/light.ts";
import { api, send } from "./api.ts";
import { followEvents } from "./stream.ts";

const RETRY_MS = 1000;
const MAX_SEEN_EVENT_TYPES = 200;
/**
 * These events can add or remove actions and lights, which have no events of their own for that.
 * The lists are therefore fetched again.
 */
const RELOADING_EVENT = /^(plugin\.|device\.(added|removed))/;

/** The page's copy of the service's state. A member that changes is replaced, never mutated. */
export interface Live {
  connection: "connecting" | "live" | "lost";
  plugins: PluginStatus[];
  devices: Device[];
  lights: Light[];
  actions: Action[];
  /** The event types that have been received since the page was opened. */
  seenEventTypes: string[];
}

/** The current state. Components read it through `useLive`. */
export const live: Live = {
  connection: "connecting",
  plugins: [],
  devices: [],
  lights: [],
  actions: [],
  seenEventTypes: [],
};

/** Called after any change to `live`. */
export const watchers: Set<() => void> = new Set();
/** Called with every event. */
export const eventListeners: Set<(event: BusEvent) => void> = new Set();

/**
 * The events that have arrived while `loadLists` is running, and otherwise undefined. The fetched
 * lists may be older than these events, so the events are applied again afterwards.
 */
let eventsDuringLoad: BusEvent[] | undefined;
/** Whether another load was requested while one was in progress. */
let needsReload = false;
let isStreamOpen = false;

/** Opens the page's only event stream, and keeps `live` up to date from then on. */
export function connect(): void {
  followEvents({
    onOpen(): void {
      isStreamOpen = true;
      loadLists();
    },
    onEvent(event): void {
      eventsDuringLoad?.push(event);
      applyEvent(event);
      if (RELOADING_EVENT.test(event.type)) loadLists();
      for (const listener of eventListeners) listener(event);
    },
    onLost(): void {
      isStreamOpen = false;
      update({ connection: "lost" });
    },
  });
}

/**
 * Replaces `fields` in a plugin's config. Rejects with a 412 if someone else has changed the config
 * since the page received it.
 */
export async function saveConfig(
  { id, config, etag }: PluginStatus,
  fields: object,
): Promise<PluginStatus> {
  const headers = { "content-type": "application/json", "if-match": etag };
  const body = { ...config as object, ...fields };
  const response = await send("PUT", `/api/plugins/${id}/config`, body, { headers });
  const saved = await response.json();
  // The next save needs the new etag (the config's version), and may happen before `plugin.changed`
  // arrives.
  update({ plugins: live.plugins.map((plugin) => plugin.etag === etag ? saved : plugin) });
  return saved;
}

/** Fetches all the lists. Only one load runs at a time. */
async function loadLists(): Promise<void> {
  if (eventsDuringLoad) {
    needsReload = true;
    return;
  }
  needsReload = false;
  eventsDuringLoad = [];
  try {
    const [plugins, devices, lights, actions] = await Promise.all([
      api<PluginStatus[]>("GET", "/api/plugins"),
      api<Device[]>("GET", "/api/devices"),
      api<Light[]>("GET", "/api/lights"),
      api<Action[]>("GET", "/api/actions"),
    ]);
    update({ connection: isStreamOpen ? "live" : "lost", plugins, devices, lights, actions });
    eventsDuringLoad.forEach(applyEvent);
  } catch {
    update({ connection: "lost" });
    if (isStreamOpen) setTimeout(loadLists, RETRY_MS);
  }
  eventsDuringLoad = undefined;
  if (needsReload) await loadLists();
}

function applyEvent({ type, payload }: BusEvent): void {
  if (!live.seenEventTypes.includes(type)) {
    update({ seenEventTypes: [...live.seenEventTypes.slice(-MAX_SEEN_EVENT_TYPES), type] });
  }
  if (type === "light.changed") update({ lights: replaceItem(live.lights, "id", payload) });
  if (type === "device.changed") update({ devices: replaceItem(live.devices, "id", payload) });
  if (type === "plugin.changed") update({ plugins: replaceItem(live.plugins, "id", payload) });
  if (type === "action.changed") update({ actions: replaceItem(live.actions, "name", payload) });
}

function replaceItem<T>(items: T[], key: keyof T, payload: unknown): T[] {
  const changed = payload as T;
  return items.map((item) => item[key] === changed[key] ? changed : item);
}

function update(change: Partial<Live>): void {
  Object.assign(live, change);
  for (const watcher of watchers) watcher();
}
