import assert from "node:assert/strict";
import { setImmediate } from "node:timers/promises";
import { POLL_MS, startDriver } from "../../../plugins/sysfs-leds/driver.ts";
import sysfsLeds from "../../../plugins/sysfs-leds/mod.ts";
import { tempDir } from "../../support/process.js";
import { testService } from "../../support/service.js";
import { fakeClock } from "../../support/wait.js";

/** Runs `test` with the driver over a folder of plain files. */
export function ledsTest(name, test) {
  Deno.test(name, { ignore: Deno.build.os !== "linux" }, async () => {
    using clock = fakeClock();
    using root = tempDir();
    const start = (ctx) => startDriver(ctx, root.path);
    await using service = await testService({ plugins: [{ ...sysfsLeds, start }] });
    await test({
      ...service,
      root: root.path,
      poll: () => clock.tick(POLL_MS),
      claim: service.core.lights.claim("test"),
      state: service.core.store.state("sysfs-leds"),
      read: (path) => Deno.readTextFileSync(`${root.path}/${path}`).trim(),
      async reach(probe, expected) {
        for (let tries = 0; tries < 1e5 && `${probe()}` !== `${expected}`; tries++) {
          await setImmediate();
        }
        assert.deepEqual(probe(), expected);
      },
      make(name, files) {
        Deno.mkdirSync(`${root.path}/${name}`, { recursive: true });
        for (const [file, text] of Object.entries(files)) {
          Deno.writeTextFileSync(`${root.path}/${name}/${file}`, `${text}\n`);
        }
      },
    });
  });
}
