import { testService, TOKEN } from "../support/service.js";
import { percentile, report } from "./measure.js";

const BASE64_64_KIB = new TextEncoder().encode("QUJD".repeat(1 << 14));
const range = (count) => Array.from({ length: count }, (_, index) => index);
const ok = ({ status, body }) => {
  if (status >= 300) throw new Error(body.detail);
};

async function saveBindings({ call }, count) {
  const bindings = range(count).map((i) => ({ input: "F1", device: `k${i}`, action: `a${i}` }));
  ok(await call("PATCH", "/api/plugins/input-mapper/config", { bindings }));
}

/** Each kind of work, with its usual size. */
const WORK = {
  devices: [10, async ({ core, enable, key }, count) => {
    await enable("keystroke-flasher");
    for (const index of range(count)) {
      const port = core.devices.add("bench", { id: `k${index}`, name: "", kinds: ["keyboard"] });
      for (const name of ["num", "caps", "scroll"]) port.addLight(name, { write() {} });
    }
    for (const _ of range(500)) key("KeyA", true, "k0");
  }],
  // The smaller of these is checked on the main thread, and the larger has to start a worker.
  bindings: [100, saveBindings],
  "bindings, both in a worker": [1000, saveBindings],
  tallies: [20, async ({ call }, count) => {
    for (const index of range(count)) {
      ok(
        await call("POST", `/api/plugins/stats-tally/tallies/t${index}/values`, {
          values: range(100),
        }),
      );
    }
    ok(await call("GET", "/api/plugins/stats-tally/tallies"));
  }],
  "KiB of events": [100, async ({ call }, count) => {
    ok(
      await call(
        "POST",
        "/api/events",
        Array(count).fill({ type: "user.a", payload: "x".repeat(990) }),
      ),
    );
  }],
  "thousand CSV rows": [50, async ({ call }, count) => {
    ok(
      await call(
        "POST",
        "/api/plugins/stats-tally/tallies/t/values",
        "12.5\n".repeat(count * 1000),
      ),
    );
  }],
  "MiB dumped": [4, async ({ web }, count) => {
    const response = await web.fetch(
      new Request("http://127.0.0.1/api/plugins/base64-dumper/dump", {
        method: "POST",
        headers: { authorization: `Bearer ${TOKEN}` },
        body: ReadableStream.from(Array(count * 16).fill(BASE64_64_KIB)),
      }),
    );
    ok(response);
    await response.body.pipeTo(new WritableStream());
  }],
};

const heldBytes = () => {
  for (const _ of range(2)) globalThis.gc();
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
};

async function measure(work, count) {
  await using service = await testService();
  service.events.push = () => {};
  const before = heldBytes();
  const start = performance.now();
  await work(service, count);
  const ms = performance.now() - start;
  // Below this, what is measured is the collector's noise.
  return { ms, KiB: Math.max(64, (heldBytes() - before) / 1024) };
}

for (const [name, [usual, work]] of Object.entries(WORK)) {
  const rounds = [];
  for (const _ of range(6)) {
    rounds.push([await measure(work, usual), await measure(work, usual * 10)]);
  }
  for (const [what, unit] of [["time", "ms"], ["memory kept", "KiB"]]) {
    const [theirs, ours] = [0, 1].map((size) =>
      percentile(rounds.slice(1).map((r) => r[size][unit]), 0.5)
    );
    report(`${usual * 10} ${name}, ${what}`, { unit, ours, peer: usual, theirs, atMost: 10 });
  }
}
