/**
 * The main module of the watchdog process. Its only argument is the descriptor of its socket.
 *
 * The service sends it the descriptors of the grabbed nodes and of the uinput nodes, and then
 * regular heartbeats. If the heartbeats stop, this process gives the keyboards back to the desktop.
 * The service's side is in `grab/watchdog.ts`.
 *
 * @module
 */

import {
  encodeReport,
  EV_KEY,
  type InputRecord,
  KEY_MAX,
  KEY_RELEASED,
  KEY_REPEATED,
  RECORD_BYTES,
  RecordParser,
} from "../device/records.ts";
import { setGrab } from "./event_node.ts";
import { isReadable, libc, NO_TIMEOUT } from "./libc.ts";
import { MessageType, NodeRole, receiveMessage, sendMessage } from "./watchdog_protocol.ts";

/**
 * The service has stalled if `MAX_TIMEOUTS` timeouts pass without a heartbeat. Timeouts are counted
 * instead of reading a clock. If the machine is suspended, that counts as only one timeout, however
 * long it lasts.
 */
const TIMEOUT_MS = 100;
const MAX_TIMEOUTS = 8;

const RELEASES_PER_REPORT = 128;
const MAX_QUEUED_RECORDS = 4096;
const STDERR = 2;
const POLLOUT = 4;

const RELEASE_ALL_KEYS = encodeAllReleases();

const socket = Number(Deno.args[0]);
let nodes: { descriptor: number; role: number }[] = [];
/** The number of timeouts since the last heartbeat, or undefined while no heartbeat is expected. */
let timeouts: number | undefined;

sendMessage(socket, [MessageType.READY]);
while (true) {
  if (isReadable(socket, timeouts === undefined ? NO_TIMEOUT : TIMEOUT_MS)) {
    handleMessage();
  } else if (timeouts !== undefined) {
    timeouts++;
    if (timeouts >= MAX_TIMEOUTS) handleStall();
  }
}

function handleMessage(): void {
  const message = receiveMessage(socket);
  if (!message) return;
  // An empty message means that the service has closed the socket or died. Exiting closes the last
  // descriptors of the nodes, which ends the grabs and removes the uinput nodes.
  if (message.bytes.length === 0) Deno.exit();

  const [type, ...roles] = message.bytes;
  if (type === MessageType.PROTECT) {
    for (const { descriptor } of nodes) libc().close(descriptor);
    nodes = message.descriptors.map((descriptor, index) => ({ descriptor, role: roles[index] }));
  } else {
    timeouts = type === MessageType.HEARTBEAT ? 0 : undefined;
  }
}

/** Ends every grab, and releases every key that the service has pressed. */
function handleStall(): void {
  timeouts = undefined;
  for (const [index, { descriptor, role }] of nodes.entries()) {
    if (role === NodeRole.GRABBED) {
      const next = nodes.at(index + 1);
      if (next?.role === NodeRole.VIRTUAL_COPY) passQueuedKeysThrough(descriptor, next.descriptor);
      setGrab(descriptor, false);
    } else {
      for (const report of RELEASE_ALL_KEYS) writeReport(descriptor, report);
    }
  }
  sendMessage(socket, [MessageType.RELEASED]);

  // Standard error may be a pipe that nobody reads, and writing to a full pipe would block.
  const canLog = libc().pollSync(Int32Array.of(STDERR, POLLOUT), 1n, 0) > 0;
  if (canLog) {
    console.error("blinkbus has stalled or was stopped, so its grabs and held keys were released.");
  }
}

/** Sends the keys that the user typed during the stall through the virtual copy. */
function passQueuedKeysThrough(grabbed: number, virtualCopy: number): void {
  const ignore = (): void => {};
  const parser = new RecordParser({
    key(key, value): void {
      if (value < KEY_REPEATED) writeReport(virtualCopy, encodeReport([EV_KEY, key, value]));
    },
    move: ignore,
    wheel: ignore,
    light: ignore,
    lost: ignore,
  });
  const buffer = new Uint8Array(MAX_QUEUED_RECORDS * RECORD_BYTES);
  const length = libc().read(grabbed, buffer, BigInt(buffer.length));
  parser.push(new DataView(buffer.buffer), length);
}

/**
 * Returns reports that release every possible key. This is harmless, because Linux drops the
 * release of a key that is already up.
 *
 * A few large reports are faster to write than many small ones. Speed matters: if the service
 * resumes after a grab has ended but before the `RELEASED` message, each key is typed twice.
 */
function encodeAllReleases(): Uint8Array<ArrayBuffer>[] {
  const releases: InputRecord[] = [];
  for (let key = 0; key <= KEY_MAX; key++) releases.push([EV_KEY, key, KEY_RELEASED]);
  const reports = [];
  for (let start = 0; start < releases.length; start += RELEASES_PER_REPORT) {
    reports.push(encodeReport(...releases.slice(start, start + RELEASES_PER_REPORT)));
  }
  return reports;
}

function writeReport(descriptor: number, report: Uint8Array<ArrayBuffer>): void {
  libc().write(descriptor, report, BigInt(report.length));
}
