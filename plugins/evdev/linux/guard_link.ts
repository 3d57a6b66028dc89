import { fileURLToPath } from "node:url";
import type { Guard, GuardListener } from "../machine.ts";
import { BEAT, GRABBED, OWN, PROTECT, READY, receive, REST, send, TWIN } from "./guard_protocol.ts";
import { check, cString, DESCRIPTOR_FLAGS, libc } from "./libc.ts";
import type { Poller } from "./poller.ts";

const AF_UNIX = 1;
const SOCKET_TYPE = 5 | DESCRIPTOR_FLAGS; // SOCK_SEQPACKET
const F_SETFD = 2;

/** Whether the guard that systemd offers has failed us. */
let offerFailed = false;

/**
 * Starts a guard. Under the system unit, a connection to `BLINKBUS_GUARD` has systemd start one
 * outside our control group, which may be frozen as a whole. Otherwise it is a child.
 */
export function startGuard(poller: Poller, listener: GuardListener): Guard {
  const offer = offerFailed ? undefined : Deno.env.get("BLINKBUS_GUARD");
  const offered = offer ? connect(offer) : undefined;
  let socket = offered ?? spawn();
  let ready = false;

  function read(): void {
    const message = receive(socket);
    if (!message) return;
    const [kind] = message.bytes;
    if (kind === READY) ready = true;
    if (!ready && offered) offerFailed = true;
    listener(kind === undefined ? "ended" : kind === READY ? "ready" : "released");
  }
  const polled = poller.adopt(socket, read);
  return {
    read,
    protect(nodes): void {
      const given = nodes.flatMap(({ grabbed, own }) => [
        ...grabbed ? [[GRABBED, grabbed.descriptor]] : [],
        ...own ? [[grabbed ? TWIN : OWN, own.descriptor]] : [],
      ]);
      if (!ready) return;
      const sent = send(socket, [PROTECT, ...given.map(([role]) => role)], given.map(([, d]) => d));
      check(sent, "hand the devices to", "the guard");
    },
    beat: (more) => void (ready && send(socket, [more ? BEAT : REST])),
    [Symbol.dispose](): void {
      socket = -1;
      polled[Symbol.dispose]();
    },
  };
}

function connect(path: string): number | undefined {
  const { socket, connect, close } = libc();
  const descriptor = check(socket(AF_UNIX, SOCKET_TYPE, 0), "make", "a socket");
  const address = Uint8Array.of(AF_UNIX, 0, ...cString(path));
  if (connect(descriptor, address, address.length) === 0) return descriptor;
  close(descriptor);
}

function spawn(): number {
  const { socketpair, fcntl, close } = libc();
  const pair = new Int32Array(2);
  check(socketpair(AF_UNIX, SOCKET_TYPE, 0, pair), "make", "a socket");
  const [ours, theirs] = pair;
  try {
    fcntl(theirs, F_SETFD, 0);
    new Deno.Command(Deno.execPath(), {
      args: [
        ...["run", "--allow-ffi", "--quiet", "--no-config", "--no-lock", "--no-npm"],
        ...["--node-modules-dir=none", fileURLToPath(import.meta.resolve("./guard.ts"))],
        String(theirs),
      ],
      env: { BLINKBUS_TOKEN: "", DENO_NO_PACKAGE_JSON: "1", DENO_NO_UPDATE_CHECK: "1" },
      cwd: "/",
      stdin: "null",
      stdout: "null",
      // Ctrl+Z stops the terminal's whole process group.
      detached: true,
    }).spawn().unref();
    return ours;
  } catch (error) {
    close(ours);
    throw error;
  } finally {
    close(theirs);
  }
}
