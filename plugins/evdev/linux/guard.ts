/**
 * The guard: a process that shares the service's grabbed nodes and its own ones. If the service
 * falls silent, it gives the keyboards back. Its socket's descriptor is its argument.
 * @module
 */
import { encodeReport, EV_KEY, KEY_MAX, RECORD_BYTES, RecordParser } from "../device/records.ts";
import { grab } from "./event_node.ts";
import { BEAT, GRABBED, PROTECT, READY, receive, RELEASED, send, TWIN } from "./guard_protocol.ts";
import { isReadable, libc } from "./libc.ts";

/** Silence is counted in short waits, so that the time that the machine sleeps counts as one. */
const WAIT_MS = 100;
const MAX_SILENT_WAITS = 8;
const [STDERR, POLLOUT] = [2, 4];
/**
 * Linux drops the release of a key that is up. The writes are few, as until the service hears that
 * we have stepped in, a key would be typed twice.
 */
const ALL_UP = Array.from(
  { length: (KEY_MAX + 1) / 128 },
  (_, part) =>
    encodeReport(
      ...Array.from({ length: 128 }, (_, key) => [EV_KEY, part * 128 + key, 0] as const),
    ),
);

const socket = Number(Deno.args[0]);
let nodes: { descriptor: number; role: number }[] = [];
/** Undefined while the service has nothing to release. */
let silentWaits: number | undefined;

send(socket, [READY]);
while (true) {
  if (isReadable(socket, silentWaits === undefined ? -1 : WAIT_MS)) listen();
  else if (silentWaits !== undefined && ++silentWaits >= MAX_SILENT_WAITS) stepIn();
}

function listen(): void {
  const message = receive(socket);
  if (!message) return;
  const [kind, ...roles] = message.bytes;
  // Ending closes the last descriptors, which ends the grabs and removes our own nodes.
  if (kind === undefined) Deno.exit();
  if (kind !== PROTECT) return void (silentWaits = kind === BEAT ? 0 : undefined);
  for (const { descriptor } of nodes) libc().close(descriptor);
  nodes = message.descriptors.map((descriptor, index) => ({ descriptor, role: roles[index] }));
}

function stepIn(): void {
  silentWaits = undefined;
  for (const [index, { descriptor, role }] of nodes.entries()) {
    if (role === GRABBED) {
      if (nodes[index + 1]?.role === TWIN) passOnWaiting(descriptor, nodes[index + 1].descriptor);
      grab(descriptor, false);
    } else for (const report of ALL_UP) libc().write(descriptor, report, BigInt(report.length));
  }
  send(socket, [RELEASED]);
  // Standard error may be a pipe that nobody reads.
  if (libc().pollNow(Int32Array.of(STDERR, POLLOUT), 1n, 0) <= 0) return;
  console.error("blinkbus has stalled or was stopped, so its grabs and held keys were released.");
}

/** Types what the user has typed during the silence. */
function passOnWaiting(grabbed: number, twin: number): void {
  const ignore = (): void => {};
  const parser = new RecordParser({
    key: (number, value) => value < 2 && sendKey(twin, number, value),
    move: ignore,
    wheel: ignore,
    light: ignore,
    lost: ignore,
  });
  const buffer = new Uint8Array(4096 * RECORD_BYTES);
  parser.push(new DataView(buffer.buffer), libc().read(grabbed, buffer, BigInt(buffer.length)));
}

function sendKey(own: number, key: number, value: number): void {
  const report = encodeReport([EV_KEY, key, value]);
  libc().write(own, report, BigInt(report.length));
}
