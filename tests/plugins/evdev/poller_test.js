import assert from "node:assert/strict";
import { createEventNode } from "../../../plugins/evdev/linux/event_node.ts";
import { openDevice } from "../../../plugins/evdev/linux/libc.ts";
import { Poller } from "../../../plugins/evdev/linux/poller.ts";
import { encodeReport, EV_KEY } from "../../../plugins/evdev/device/records.ts";
import { tempDir } from "../../support/process.js";
import { until } from "../../support/wait.js";

Deno.test({
  name: "idle nodes do not block file access, and a listener that throws affects no other",
  ignore: Deno.build.os !== "linux",
  async fn() {
    using folder = tempDir();
    const paths = Array.from({ length: 100 }, (_, index) => `${folder.path}/${index}`);
    await new Deno.Command("mkfifo", { args: paths }).output();
    const heard = [];
    await using poller = new Poller((error) => heard.push(error.message));
    using held = new DisposableStack();
    const nodes = paths.map((path, index) =>
      held.use(createEventNode(poller, openDevice(path), {
        key: () => index === 0 ? assert.fail("broken") : heard.push(index),
        drained() {},
      }))
    );
    const press = (index) => nodes[index].write(encodeReport([EV_KEY, 30, 1]));

    await Deno.stat(folder.path);
    for (const index of [0, 99]) press(index);
    await until(() => heard.length === 2);
    press(7);
    await until(() => heard.length === 3);
    assert.deepEqual(heard, ["broken", 99, 7]);
  },
});
