/**
 * Watches sway or i3 through the IPC protocol that they share. Each message consists of the text
 * `i3-ipc`, the payload's length and the message's type as 32-bit numbers, and a JSON payload. A
 * reply has the same type as its request.
 *
 * @module
 */

import { Buffer } from "node:buffer";
import { messageOf } from "../../core/mod.ts";
import { layoutForDescription } from "./layouts.ts";
import type { WatchContext } from "./watch_context.ts";

const MAGIC = "i3-ipc";
const LENGTH_OFFSET = MAGIC.length;
const TYPE_OFFSET = LENGTH_OFFSET + 4;
const HEADER_BYTES = TYPE_OFFSET + 4;
/** For comparison, the tree of a few hundred windows takes about 1 MiB. */
const MAX_MESSAGE_BYTES = 16 * 1024 * 1024;

// The types of messages. Only sway has `GET_INPUTS` and `INPUT_EVENT`.
const SUBSCRIBE = 2;
const GET_TREE = 4;
const GET_INPUTS = 100;
const WORKSPACE_EVENT = 0x80000000;
const WINDOW_EVENT = 0x80000003;
const INPUT_EVENT = 0x80000015;

/** A node in the tree of screens, workspaces and windows. */
interface Container {
  focused: boolean;
  /** Present for a Wayland window. */
  app_id?: string | null;
  /** Present for an X11 window. */
  window_properties?: { class?: string; instance?: string };
  nodes?: Container[];
  floating_nodes?: Container[];
}

interface SwayInputDevice {
  name: string;
  vendor?: number;
  xkb_active_layout_name?: string;
}

/** Reports the focus, and for sway also the layout. Rejects when the socket closes. */
export async function watchI3Ipc(
  desktop: "sway" | "i3",
  socketPath: string,
  { onChange, signal }: WatchContext,
): Promise<void> {
  const connection = await Deno.connect({ transport: "unix", path: socketPath }).catch((error) => {
    throw new Error(`Cannot reach ${desktop}: ${messageOf(error)}.`);
  });
  // The stack ensures that the connection is closed only once.
  using resources = new DisposableStack();
  resources.use(connection);
  signal.throwIfAborted();
  signal.addEventListener("abort", () => resources.dispose());

  function send(type: number, payload = ""): Promise<number> {
    // The padding leaves room for the length and the type.
    const message = Buffer.from(MAGIC.padEnd(HEADER_BYTES) + payload);
    message.writeUInt32LE(payload.length, LENGTH_OFFSET);
    message.writeUInt32LE(type, TYPE_OFFSET);
    return connection.write(message);
  }

  async function readExactly(length: number): Promise<Buffer> {
    if (length > MAX_MESSAGE_BYTES) throw new Error(`A message from ${desktop} is over 16 MiB.`);
    const bytes = Buffer.alloc(length);
    let filled = 0;
    while (filled < length) {
      const count = await connection.read(bytes.subarray(filled));
      if (count === null) throw new Error(`${desktop} has ended.`);
      filled += count;
    }
    return bytes;
  }

  function reportFocus(tree: Container): void {
    const { app_id, window_properties: x11 } = findFocused(tree) ?? {};
    onChange({ app: app_id || x11?.class || null, instance: x11?.instance, focusError: undefined });
  }

  function reportLayout(devices: SwayInputDevice[]): void {
    const layout = guessLayout(devices);
    if (layout !== undefined) onChange({ layout });
  }

  const events = desktop === "sway" ? ["window", "workspace", "input"] : ["window", "workspace"];
  await send(SUBSCRIBE, JSON.stringify(events));
  await send(GET_TREE);
  if (desktop === "sway") await send(GET_INPUTS);
  while (true) {
    const header = await readExactly(HEADER_BYTES);
    const payload = await readExactly(header.readUInt32LE(LENGTH_OFFSET));
    const body = JSON.parse(payload.toString());
    switch (header.readUInt32LE(TYPE_OFFSET)) {
      case GET_TREE:
        reportFocus(body);
        break;
      case GET_INPUTS:
        reportLayout(body);
        break;
      case INPUT_EVENT:
        if (body.change === "xkb_layout") reportLayout([body.input]);
        if (body.change === "xkb_keymap") await send(GET_INPUTS);
        break;
      case WINDOW_EVENT:
      case WORKSPACE_EVENT:
        if (body.change !== "title") await send(GET_TREE);
        break;
    }
  }
}

/**
 * Guesses which layout the user types in, because sway has a layout for each keyboard. The default
 * is `us`, so a keyboard with any other layout has been configured, and is the most likely to be in
 * use.
 */
function guessLayout(devices: SwayInputDevice[]): string | undefined {
  const layouts: string[] = [];
  for (const { name, vendor, xkb_active_layout_name: description } of devices) {
    // sway also lists power buttons as keyboards. They have no vendor.
    const isRealKeyboard = vendor !== 0 && name !== "blinkbus";
    if (isRealKeyboard && description) layouts.push(layoutForDescription(description));
  }
  return layouts.find((layout) => layout !== "us") ?? layouts.at(0);
}

function findFocused(container: Container): Container | undefined {
  if (container.focused) return container;
  for (const child of [...container.nodes ?? [], ...container.floating_nodes ?? []]) {
    const focused = findFocused(child);
    if (focused) return focused;
  }
}
