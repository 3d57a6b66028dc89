import assert from "node:assert/strict";
import { DESKTOP_DETECTION_MS } from "../../../plugins/evdev/device/virtual_copy.ts";
import mapper from "../../../plugins/input-mapper/mod.ts";
import notifier from "../../../plugins/notifier/mod.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";
import { fakeMachine } from "./fake_machine.js";

/** A node with no capabilities but those given. */
export const bare = (name, more) => ({ name, keys: [], lights: [], misc: [], ...more });

/**
 * A test with a fake clock, the driver, the mapper and the notifier, and these nodes plugged in.
 */
export function deskTest(name, nodes, body) {
  Deno.test(name, async () => {
    using clock = fakeClock();
    const machine = fakeMachine();
    const plugged = nodes.map((node, index) => machine.plug({ port: index + 1, ...node }));
    await using service = await testService({ plugins: [machine.plugin, mapper, notifier] });
    const wait = (ms = 2 * DESKTOP_DETECTION_MS) => clock.tickAsync(ms);
    async function api(method, path, body) {
      const answer = await service.call(method, `/api/${path}`, body);
      assert.ok(answer.status < 300, JSON.stringify(answer.body));
      return answer.body;
    }
    await body({
      ...service,
      machine,
      plugged,
      api,
      wait,
      device: (id) => service.core.devices.get(id),
      map: (config) => api("PUT", "plugins/input-mapper/config", config).then(() => wait()),
      virtualCopy: (node = 0) => machine.made(`twin/event${node + 1}`),
      /** Sends each record as a report of its own. */
      send: (node, records) => records.forEach((record) => plugged[node].report(record)),
      /** The payloads of one type since the last call. */
      events(type) {
        const payloads = service.emitted(type);
        service.events.length = 0;
        return payloads;
      },
      async capture(work) {
        const answer = api("POST", "plugins/input-mapper/capture", { timeoutMs: 1500 });
        await wait(200);
        await work();
        await wait();
        return await answer;
      },
    });
  });
}
