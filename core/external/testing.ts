/** The module `blinkbus/testing`, with which authors test their external plugins. @module */

import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import type { BusEvent } from "../bus/event.ts";
import { Core } from "../core.ts";
import type { Light } from "../lights/light.ts";
import type { Route } from "../routes/route.ts";
import { readPlugins, takenIds } from "./files.ts";
import { loadPlugin } from "./load.ts";

const UNTIL_TIMEOUT_MS = 10_000;
const POLL_INTERVAL_MS = 10;

/** A plugin that runs in its sandbox, on an in-memory service with only the virtual keyboard. */
export interface PluginUnderTest extends AsyncDisposable {
  /** Every event that has been emitted so far. */
  readonly events: readonly BusEvent[];
  /** Emits an event as `POST /api/events` would. */
  emit(type: string, payload?: unknown): void;
  /** Returns the current state of a light, such as `virtual/scroll`. */
  light(id: string): Light | undefined;
  /** Runs an action. */
  run(action: string): Promise<void>;
  /** Calls one of the plugin's routes and returns the JSON of its response. */
  call(method: Route["method"], path: string, body?: unknown): Promise<unknown>;
  /** Waits until `check` returns a truthy value. Rejects after 10 s. */
  until(check: () => unknown): Promise<void>;
}

/**
 * Starts the plugin at the URL `file` with `config`, and approves all of its permissions.
 *
 * @example
 * ```ts
 * await using plugin = await testPlugin(import.meta.resolve("./hello.ts"));
 * plugin.emit("user.hello");
 * await plugin.until(() => plugin.light("virtual/scroll")?.on);
 * ```
 */
export async function testPlugin(file: string, config: object = {}): Promise<PluginUnderTest> {
  await using resources = new AsyncDisposableStack();
  const core = resources.use(new Core());
  const events: BusEvent[] = [];
  core.bus.on("*", (event) => events.push(event));
  const path = fileURLToPath(file);
  const [pluginFile] = readPlugins(dirname(path), [basename(path)], takenIds(core));
  const offLimits = { paths: [dirname(path)] };
  const neverAborted = new AbortController().signal;
  const { plugin, external } = await loadPlugin(core, pluginFile, offLimits, neverAborted);
  await core.host.replace(plugin, external);
  const hosted = core.host.get(plugin.id);
  await hosted.approve(external.status().permissions);
  await hosted.configure(config);
  const { error } = await hosted.setEnabled(true);
  if (error !== undefined) throw new Error(error);

  const running = resources.move();
  return {
    events,
    emit: (type, payload) =>
      core.bus.emit(type, core.bus.catalog.admit(type, payload), { source: "http" }),
    light: (id) => core.lights.list().find((light) => light.id === id),
    run: (action) => core.actions.run(action, 1, "http"),
    call: (method, path, body) => core.host.call(plugin.id, method, path, body),
    async until(check): Promise<void> {
      const deadline = performance.now() + UNTIL_TIMEOUT_MS;
      while (!await check()) {
        if (performance.now() > deadline) throw new Error(`Timed out waiting for ${check}`);
        await new Promise((resolve) => setTimeout(resolve, POLL_INTERVAL_MS));
      }
    },
    [Symbol.asyncDispose]: () => running.disposeAsync(),
  };
}
