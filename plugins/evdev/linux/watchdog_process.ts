/**
 * Starts the watchdog process (`guard.ts`), and provides the service's end of its socket.
 *
 * @module
 */

import { fileURLToPath } from "node:url";
import type { ProtectedNodes, WatchdogEvent, WatchdogProcess } from "../machine.ts";
import { checkResult, cString, DESCRIPTOR_FLAGS, libc } from "./libc.ts";
import type { Poller } from "./poller.ts";
import { MessageType, NodeRole, receiveMessage, sendMessage } from "./watchdog_protocol.ts";

const AF_UNIX = 1;
const SOCK_SEQPACKET = 5;
const SOCKET_TYPE = SOCK_SEQPACKET | DESCRIPTOR_FLAGS;
const F_SETFD = 2;

/**
 * Whether a watchdog that systemd started has exited before it was ready. If so, later watchdogs
 * are child processes.
 */
let systemdWatchdogFailed = false;

/**
 * Starts a watchdog process.
 *
 * In the system service, `BLINKBUS_GUARD` is the path of a socket. Connecting to it makes systemd
 * start the watchdog outside the service's control group, so the watchdog keeps running even if
 * that whole group is frozen. In all other cases, the watchdog is a child process.
 */
export function startWatchdogProcess(
  poller: Poller,
  onEvent: (event: WatchdogEvent) => void,
): WatchdogProcess {
  const socketPath = systemdWatchdogFailed ? undefined : Deno.env.get("BLINKBUS_GUARD");
  const systemdSocket = socketPath ? tryToConnect(socketPath) : undefined;
  let socket = systemdSocket ?? spawnChild();
  let ready = false;

  function read(): void {
    const message = receiveMessage(socket);
    if (!message) return;
    const event = eventOf(message.bytes);
    if (event === "ready") ready = true;
    if (!ready && systemdSocket) systemdWatchdogFailed = true;
    onEvent(event);
  }

  const registration = poller.adopt(socket, read);
  return {
    read,
    protect(nodes): void {
      if (ready) sendNodes(socket, nodes);
    },
    heartbeat(expectMore): void {
      if (ready) sendMessage(socket, [expectMore ? MessageType.HEARTBEAT : MessageType.IDLE]);
    },
    [Symbol.dispose](): void {
      // The kernel will reuse the descriptor's number, and a late message must not reach another
      // file.
      socket = -1;
      registration[Symbol.dispose]();
    },
  };
}

function eventOf(bytes: number[]): WatchdogEvent {
  if (bytes.length === 0) return "exited";
  return bytes[0] === MessageType.READY ? "ready" : "released";
}

function sendNodes(socket: number, nodes: ProtectedNodes[]): void {
  const roles: number[] = [];
  const descriptors: number[] = [];
  for (const { grabbed, uinput } of nodes) {
    if (grabbed) {
      roles.push(NodeRole.GRABBED);
      descriptors.push(grabbed.descriptor);
    }
    if (uinput) {
      roles.push(grabbed ? NodeRole.VIRTUAL_COPY : NodeRole.FALLBACK);
      descriptors.push(uinput.descriptor);
    }
  }
  const result = sendMessage(socket, [MessageType.PROTECT, ...roles], descriptors);
  checkResult(result, "hand the devices to", "the watchdog");
}

/** Returns a descriptor that is connected to the socket at `path`, or undefined on failure. */
function tryToConnect(path: string): number | undefined {
  const { socket, connect, close } = libc();
  const descriptor = checkResult(socket(AF_UNIX, SOCKET_TYPE, 0), "create", "a socket");
  // `struct sockaddr_un` is the address family in two bytes, followed by the path.
  const address = Uint8Array.of(AF_UNIX, 0, ...cString(path));
  if (connect(descriptor, address, address.length) === 0) return descriptor;
  close(descriptor);
  return undefined;
}

/** Starts the watchdog as a child process, and returns the service's end of the socket. */
function spawnChild(): number {
  const { socketpair, fcntl, close } = libc();
  const pair = new Int32Array(2);
  checkResult(socketpair(AF_UNIX, SOCKET_TYPE, 0, pair), "create", "a socket");
  const [serviceEnd, childEnd] = pair;
  try {
    // Clear the close-on-exec flag, so that the child inherits its end.
    fcntl(childEnd, F_SETFD, 0);
    const command = new Deno.Command(Deno.execPath(), {
      args: [
        "run",
        "--allow-ffi",
        "--quiet",
        "--no-config",
        "--no-lock",
        "--no-npm",
        "--node-modules-dir=none",
        fileURLToPath(import.meta.resolve("./guard.ts")),
        String(childEnd),
      ],
      env: { BLINKBUS_TOKEN: "", DENO_NO_PACKAGE_JSON: "1", DENO_NO_UPDATE_CHECK: "1" },
      cwd: "/",
      stdin: "null",
      stdout: "null",
      // Ctrl+Z stops the terminal's whole process group, so the watchdog must not be in that group.
      detached: true,
    });
    command.spawn().unref();
    return serviceEnd;
  } catch (error) {
    close(serviceEnd);
    throw error;
  } finally {
    close(childEnd);
  }
}
