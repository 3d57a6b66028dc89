import assert from "node:assert/strict";
import { EventEmitter } from "node:events";
import { POLL_MS, startDriver } from "../../../plugins/usb-hid/driver.ts";
import usbHid from "../../../plugins/usb-hid/mod.ts";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

/** Runs `test` with the driver over fake devices, which the test can make fail. */
export function driverTest(name, test) {
  Deno.test(name, async () => {
    using clock = fakeClock();
    const present = new Set();
    const system = {
      list: () => Promise.resolve([...present]),
      activeLocks: ({ locks }) => locks,
      open(path) {
        const fake = [...present].find((fake) => fake.path === path);
        if (fake.refusal) return Promise.reject(new Error(fake.refusal));
        const write = async (report) => {
          fake.sent.push(Uint8Array.from(report).toHex());
          await fake.onWrite?.(report);
        };
        const close = () => Promise.resolve(void (fake.handle = undefined));
        fake.handle = Object.assign(new EventEmitter(), { write, sendFeatureReport: write, close });
        return Promise.resolve(fake.handle);
      },
    };
    const start = (ctx) => startDriver(ctx, system);
    await using service = await testService({ plugins: [{ ...usbHid, start }] });
    await service.enable("usb-hid");
    let count = 0;
    await test({
      ...service,
      present,
      settle: () => clock.tickAsync(0),
      poll: (times = 1) => clock.tickAsync(times * POLL_MS),
      claim: service.core.lights.claim("test"),
      devices: () => service.core.devices.list().filter(({ driver }) => driver === "usb-hid"),
      async plug(facts) {
        const path = `/dev/hidraw${count++}`;
        const blank = { descriptor: new Uint8Array(), eventNodes: [], locks: [], sent: [] };
        const fake = { vendorId: 1, productId: 2, path, instance: path, ...blank, ...facts };
        present.add(fake);
        await clock.tickAsync(POLL_MS);
        return fake;
      },
    });
    assert.deepEqual(service.log, []);
  });
}
