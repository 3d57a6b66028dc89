import { Buffer } from "node:buffer";
import { messageOf } from "../../core/mod.ts";
import type { Follower } from "./follower.ts";
import { layoutNamed } from "./layouts.ts";

const MAGIC = "i3-ipc";
const HEADER_BYTES = MAGIC.length + 8;
/** The largest message. The tree of a few hundred windows takes about 1 MiB. */
const MAX_MESSAGE_BYTES = 16 << 20;
const [SUBSCRIBE, GET_TREE, GET_INPUTS] = [2, 4, 100];
const [WORKSPACE_EVENT, WINDOW_EVENT, INPUT_EVENT] = [0x80000000, 0x80000003, 0x80000015];

interface Container {
  focused: boolean;
  app_id?: string | null;
  window_properties?: { class?: string; instance?: string };
  nodes?: Container[];
  floating_nodes?: Container[];
}

interface Input {
  name: string;
  vendor?: number;
  xkb_active_layout_name?: string;
}

/** Follows the focus of sway or i3, and sway's layout. Rejects when the socket closes. */
export async function followIpc(
  desktop: "sway" | "i3",
  path: string,
  { onChange, signal }: Follower,
): Promise<void> {
  const connection = await Deno.connect({ transport: "unix", path }).catch((error) => {
    throw new Error(`Cannot reach ${desktop}: ${messageOf(error)}.`);
  });
  using held = new DisposableStack();
  held.use(connection);
  signal.throwIfAborted();
  signal.addEventListener("abort", () => held.dispose());
  const ask = (type: number, text = ""): Promise<number> => {
    const message = Buffer.from(MAGIC.padEnd(HEADER_BYTES) + text);
    message.writeUInt32LE(text.length, MAGIC.length);
    message.writeUInt32LE(type, MAGIC.length + 4);
    return connection.write(message);
  };
  const read = async (length: number): Promise<Buffer> => {
    if (length > MAX_MESSAGE_BYTES) throw new Error(`A message of ${desktop}'s is over 16 MiB.`);
    const bytes = Buffer.alloc(length);
    for (let at = 0; at < length;) {
      const count = await connection.read(bytes.subarray(at));
      if (count === null) throw new Error(`${desktop} has ended.`);
      at += count;
    }
    return bytes;
  };
  const showLayout = (inputs: Input[]): void => {
    // Power buttons are keyboards too, with no vendor. A keyboard with settings is the likeliest.
    const layouts = inputs.filter(({ name, vendor }) => vendor !== 0 && name !== "blinkbus")
      .flatMap(({ xkb_active_layout_name: name }) => name ? layoutNamed(name) : []);
    if (layouts.length > 0) onChange({ layout: layouts.find((name) => name !== "us") ?? "us" });
  };

  await ask(
    SUBSCRIBE,
    JSON.stringify(["window", "workspace", ...desktop === "sway" ? ["input"] : []]),
  );
  await ask(GET_TREE);
  if (desktop === "sway") await ask(GET_INPUTS);
  while (true) {
    const header = await read(HEADER_BYTES);
    const type = header.readUInt32LE(MAGIC.length + 4);
    const body = JSON.parse(String(await read(header.readUInt32LE(MAGIC.length))));
    if (type === GET_TREE) {
      const { app_id, window_properties: x11 } = focusedIn(body) ?? {};
      onChange({
        app: app_id || x11?.class || null,
        instance: x11?.instance,
        focusError: undefined,
      });
    } else if (type === GET_INPUTS) showLayout(body);
    else if (type === INPUT_EVENT && body.change === "xkb_layout") showLayout([body.input]);
    else if (type === INPUT_EVENT && body.change === "xkb_keymap") await ask(GET_INPUTS);
    else if ([WINDOW_EVENT, WORKSPACE_EVENT].includes(type) && body.change !== "title") {
      await ask(GET_TREE);
    }
  }
}

function focusedIn(container: Container): Container | undefined {
  if (container.focused) return container;
  return [...container.nodes ?? [], ...container.floating_nodes ?? []].values()
    .map(focusedIn).find(Boolean);
}
