// The service with its default plugins and the flasher. Its keyboard is a pair of FIFOs. With
// --grab there is no flasher, and the second FIFO is the virtual copy.
import { Core } from "../../../core/core.ts";
import { Driver } from "../../../plugins/evdev/driver.ts";
import { createEventNode } from "../../../plugins/evdev/linux/event_node.ts";
import { openDevice } from "../../../plugins/evdev/linux/libc.ts";
import { Poller } from "../../../plugins/evdev/linux/poller.ts";
import { pollInRealTime } from "../../../plugins/evdev/linux/realtime.ts";
import evdev from "../../../plugins/evdev/mod.ts";
import { PLUGINS } from "../../../plugins/mod.ts";
import { createWeb } from "../../../web/mod.ts";
import { RECORD_BYTES } from "../../../plugins/evdev/device/records.ts";
import { fakeMachine, nodeInfo } from "../../plugins/evdev/fake_machine.js";
import { TOKEN } from "../../support/service.js";

const realtime = Deno.args.includes("--realtime");
const grabs = Deno.args.includes("--grab");
const [input, output, dataDir] = Deno.args.slice(-3);
const poller = new Poller(console.error);
if (realtime) pollInRealTime(poller, console.error);
const unpolled = { adopt: () => new DisposableStack() };
const writer = () => createEventNode(unpolled, openDevice(output), {}).write;
const machine = {
  bootId: "bench",
  list: () => [nodeInfo({ name: "Keyboard" })],
  watch: () => new DisposableStack(),
  checkAccess() {},
  findGrabbed: () => [],
  open: (_, listener) => ({
    ...createEventNode(poller, openDevice(input), listener),
    ...grabs
      ? { write() {}, grab() {}, keysDown: () => [], repeatTimes: () => [] }
      : { write: writer() },
  }),
  create() {
    if (!grabs) throw new Error("There is no uinput here");
    const write = writer();
    return {
      write: (bytes) => bytes.length > RECORD_BYTES && write(bytes),
      read() {},
      [Symbol.dispose]() {},
    };
  },
  startWatchdog: (listener) => fakeMachine().startWatchdog(listener),
};

const core = new Core({ dataDir, log() {} });
const overFifos = { ...evdev, start: (ctx) => void new Driver(ctx, machine) };
for (const plugin of PLUGINS) await core.host.add(plugin === evdev ? overFifos : plugin);
await core.host.start();
await core.host.get("keystroke-flasher").setEnabled(!grabs);
const web = createWeb(core, { token: { secret: TOKEN, location: "the benchmark" } });
Deno.serve(
  { hostname: "127.0.0.1", port: 0, onListen: ({ port }) => console.log(port) },
  (request) => web.fetch(request),
);
