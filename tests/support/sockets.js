import { testService, TOKEN } from "./service.js";
import { until } from "./wait.js";

/** `testService` on a real loopback port. Use it with `await using`. */
export async function listeningService({ port = 0, plugins = [], ...options } = {}) {
  const service = await testService({ plugins, ...options });
  const stop = new AbortController();
  const server = Deno.serve(
    { hostname: "127.0.0.1", port, signal: stop.signal, onListen() {} },
    (request, info) => service.web.fetch(request, info),
  );
  return {
    ...service,
    port: server.addr.port,
    url: `http://127.0.0.1:${server.addr.port}`,
    token: async (scope) =>
      (await service.call("POST", "/api/tokens", { name: scope, scope })).body.token,
    async [Symbol.asyncDispose]() {
      await service[Symbol.asyncDispose]();
      stop.abort();
      await server.finished;
    },
  };
}

/** An open WebSocket to `/api/ws`. `events` collects what is not a reply. */
export async function openSocket(url, { query = "", token = TOKEN } = {}) {
  const socket = new WebSocket(`${url.replace("http", "ws")}/api/ws${query}`, `bearer.${token}`);
  const events = [];
  const waiting = [];
  socket.onmessage = ({ data }) => {
    const message = JSON.parse(data);
    if (!message.op) events.push(message);
    else if (message.op !== "alive") waiting.shift()(message);
  };
  const closed = new Promise((resolve) => socket.onclose = resolve);
  await new Promise((onopen, reject) => {
    Object.assign(socket, { onopen, onerror: ({ message }) => reject(new Error(message)) });
  });
  return {
    socket,
    events,
    closed,
    /** Sends a command, or any text, and gives the reply. */
    ask(command) {
      socket.send(typeof command === "string" ? command : JSON.stringify(command));
      return new Promise((resolve) => waiting.push(resolve));
    },
    async [Symbol.asyncDispose]() {
      socket.close();
      await closed;
    },
  };
}

/** An open stream from `/api/events`, in the shape that `openSocket` gives. */
export async function openStream(url, { query = "", token = TOKEN, headers, client } = {}) {
  const stop = new AbortController();
  const response = await fetch(`${url}/api/events${query}`, {
    headers: { authorization: `Bearer ${token}`, ...headers },
    signal: stop.signal,
    client,
  });
  if (!response.ok) throw new Error((await response.json()).detail);
  const events = [];
  const closed = (async () => {
    let rest = "";
    // The fetch's own signal is lost if `response` is collected as garbage.
    for await (const text of response.body.pipeThrough(new TextDecoderStream(), stop)) {
      const lines = (rest + text).split("\n");
      rest = lines.pop();
      for (const line of lines) {
        if (line.startsWith("data:")) events.push(JSON.parse(line.slice(5)));
      }
    }
  })().catch(() => {});
  return {
    events,
    closed,
    async [Symbol.asyncDispose]() {
      stop.abort();
      await closed;
    },
  };
}

/** A TCP relay to a loopback port, which stands for a network that can stall or be cut. */
export function relayTo(port) {
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const open = new Set();
  const relay = {
    url: `http://127.0.0.1:${listener.addr.port}`,
    port: listener.addr.port,
    /** While true, nothing more is read from the server. */
    stalled: false,
    /** While true, new connections are closed at once. */
    down: false,
    cut() {
      for (const connection of open) if (open.delete(connection)) connection.close();
    },
    [Symbol.dispose]() {
      relay.stalled = false;
      listener.close();
      relay.cut();
    },
  };
  const copy = async (from, to, stalls) => {
    const buffer = new Uint8Array(1 << 16);
    for (let size; (size = await from.read(buffer)) !== null;) {
      if (stalls) await until(() => !relay.stalled, { timeoutMs: 120_000 });
      for (let at = 0; at < size;) at += await to.write(buffer.subarray(at, size));
    }
  };
  const serve = async (near) => {
    open.add(near);
    const far = relay.down ? undefined : await Deno.connect({ hostname: "127.0.0.1", port })
      .catch(() => {});
    if (far) {
      open.add(far);
      await Promise.race([copy(near, far, false), copy(far, near, true)]).catch(() => {});
    }
    for (const connection of [near, far]) if (open.delete(connection)) connection.close();
  };
  (async () => {
    for await (const near of listener) serve(near);
  })();
  return relay;
}
