import { Core } from "../../core/core.ts";
import { createWeb } from "../../web/mod.ts";
import { PLUGINS } from "../../plugins/mod.ts";

export const TOKEN = "test-token";
const KEYBOARD_DRIVERS = ["evdev", "windows-keyboard"];

/** Calls the API through `fetch`, and gives `{status, headers, body}` with JSON parsed. */
export function client(fetch, url, token) {
  return async (method, path, body, headers = {}) => {
    const raw = typeof body === "string" || body instanceof Uint8Array ||
      body instanceof ReadableStream;
    const response = await fetch(
      new Request(url + path, {
        method,
        body: raw ? body : JSON.stringify(body),
        headers: { ...token && { authorization: `Bearer ${token}` }, ...headers },
        redirect: "manual",
      }),
    );
    const text = await response.text();
    const isJson = /json/.test(response.headers.get("content-type"));
    const { status } = response;
    return { status, headers: response.headers, body: isJson ? JSON.parse(text) : text };
  };
}

/**
 * A service in memory with no socket, by default with every built-in plugin but the drivers.
 * `events` and `log` collect what it emits and logs. Use it with `await using`.
 */
export async function testService({ plugins, ...options } = {}) {
  const log = [];
  const events = [];
  const core = new Core({ log: (line) => log.push(line), ...options });
  core.bus.on("*", (event) => events.push(event));
  for (const plugin of plugins ?? PLUGINS.filter(({ id }) => !KEYBOARD_DRIVERS.includes(id))) {
    await core.host.add(plugin);
  }
  await core.host.start();
  const web = createWeb(core, { token: { secret: TOKEN, location: "the test" }, ...options });
  return {
    core,
    web,
    log,
    events,
    call: client(web.fetch, "http://127.0.0.1", TOKEN),
    /** The payloads of the events of one type so far. */
    emitted: (type) => events.filter((event) => event.type === type).map((event) => event.payload),
    light: (id) => core.lights.list().find((light) => light.id === id),
    key: (code, down, device = "virtual") =>
      core.bus.emit(down ? "key.down" : "key.up", { code, device }),
    /** Configures a plugin and turns it on. */
    async enable(id, config = {}) {
      await core.host.get(id).configure(config);
      return await core.host.get(id).setEnabled(true);
    },
    async [Symbol.asyncDispose]() {
      web[Symbol.dispose]();
      await core[Symbol.asyncDispose]();
    },
  };
}
