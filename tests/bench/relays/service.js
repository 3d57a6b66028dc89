// The service with its default plugins and the flasher. Its keyboard is a pair of FIFOs.
import { Core } from "../../../core/core.ts";
import { Driver } from "../../../plugins/evdev/driver.ts";
import { readNode } from "../../../plugins/evdev/linux/event_node.ts";
import { openDevice } from "../../../plugins/evdev/linux/libc.ts";
import { Poller } from "../../../plugins/evdev/linux/poller.ts";
import { pollInRealTime } from "../../../plugins/evdev/linux/realtime.ts";
import evdev from "../../../plugins/evdev/mod.ts";
import { PLUGINS } from "../../../plugins/mod.ts";
import { createWeb } from "../../../web/mod.ts";
import { nodeInfo } from "../../plugins/evdev/fake_machine.js";
import { TOKEN } from "../../support/service.js";

const realtime = Deno.args.includes("--realtime");
const [input, output, dataDir] = Deno.args.slice(-3);
const poller = new Poller(console.error);
if (realtime) pollInRealTime(poller, console.error);
const unpolled = { adopt: () => new DisposableStack() };
const machine = {
  bootId: "bench",
  list: () => [nodeInfo()],
  watch: () => new DisposableStack(),
  checkAccess() {},
  findGrabbed: () => [],
  open: (_, listener) => ({
    ...readNode(poller, openDevice(input), listener),
    write: readNode(unpolled, openDevice(output), listener).write,
  }),
  create() {
    throw new Error("There is no uinput here");
  },
};

const core = new Core({ dataDir });
const overFifos = { ...evdev, start: (ctx) => void new Driver(ctx, machine) };
for (const plugin of PLUGINS) await core.host.add(plugin === evdev ? overFifos : plugin);
await core.host.start();
await core.host.get("keystroke-flasher").setEnabled(true);
const web = createWeb(core, { token: { secret: TOKEN, whereabouts: "the benchmark" } });
Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen: ({ port }) => console.log(port) },
  (request) => web.fetch(request),
);
