// Once a fetch has been answered, Deno holds the link from its signal only through the `Response`.
// Code that keeps just the body can be aborted until the next garbage collection, and then hangs.
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { withTimeout } from "../../core/util/timers.ts";
import { DesktopHelper } from "../../plugins/desktop-link/helper.ts";
import { readValue } from "../../plugins/feeds/polls/sources.ts";
import { openStream } from "../support/sockets.js";

setFlagsFromString("--expose-gc");
const collectGarbage = runInNewContext("gc");

/** Each reads the answer of `url` until `signal` aborts. */
const READERS = {
  "a feed's poll": (url, signal) =>
    assert.rejects(readValue({}, { url, field: "up" }, signal), { name: "AbortError" }),
  "blinkbus desktop": (url, signal) =>
    new DesktopHelper({
      request: (_method, _path, _body, signal) => fetch(url, { signal }),
      log() {},
      signal,
    }).run(),
  async "the tests' event stream"(url, signal) {
    await using _stream = await openStream(url);
    await new Promise((resolve) => signal.addEventListener("abort", resolve));
  },
};

for (const [name, read] of Object.entries(READERS)) {
  Deno.test(`${name} lets go of a stalled answer after a garbage collection`, async () => {
    const [asked, hungUp] = [Promise.withResolvers(), Promise.withResolvers()];
    const close = new AbortController();
    using _server = { [Symbol.dispose]: () => close.abort() };
    const { addr } = Deno.serve(
      { hostname: "127.0.0.1", port: 0, signal: close.signal, onListen() {} },
      () => {
        asked.resolve();
        const start = (body) => body.enqueue(new TextEncoder().encode(" "));
        return new Response(new ReadableStream({ start, cancel: hungUp.resolve }));
      },
    );
    const stop = new AbortController();
    const reading = read(`http://127.0.0.1:${addr.port}`, stop.signal);
    await asked.promise;
    for (let round = 0; round < 5; round++) await sleep(20).then(() => collectGarbage());
    stop.abort();
    await withTimeout(Promise.all([reading, hungUp.promise]), 20_000, "The abort was lost.");
  });
}
