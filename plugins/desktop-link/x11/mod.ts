import { Buffer } from "node:buffer";
import { once } from "node:events";
import { messageOf } from "../../../core/mod.ts";
import type { Follower } from "../follower.ts";
import { layoutInSymbols } from "../layouts.ts";
import { answerOf, Connection, type XInput, type Xkb } from "./connection.ts";
import { Twins } from "./twins.ts";

const PROPERTY_CHANGES = 1 << 22;
const CORE_KEYBOARD = 0x100;
const STATE_NOTIFY = 1 << 2;
const GROUP_STATE = 1 << 4;
const [GET_NAMES, SYMBOLS_NAME] = [17, 1 << 2];
const ACTIVE_WINDOW = "_NET_ACTIVE_WINDOW";
const RULES = "_XKB_RULES_NAMES";

/** Follows an X server's layout and keyboards, and if asked its focus. Rejects when it ends. */
export async function followX11(
  display: string,
  { focus }: { focus: boolean },
  { onChange, log, signal }: Follower,
): Promise<void> {
  using x = await Connection.open(display);
  const xkb = await x.extension<Xkb>("xkb");
  const xinput = await x.extension<XInput>("xinput");
  const [activeWindow, rules] = await Promise.all([x.atom(ACTIVE_WINDOW), x.atom(RULES)]);
  const twins = new Twins(x, xkb, xinput, display, log);

  async function readFocus(): Promise<void> {
    const active = await x.property(x.root, ACTIVE_WINDOW);
    if (active.length < 4) {
      const focusError = `This X11 desktop has no window manager that sets ${ACTIVE_WINDOW}.`;
      return onChange({ app: null, instance: undefined, focusError });
    }
    const [instance, app] = String(await x.property(active.readUInt32LE(), "WM_CLASS")).split("\0");
    onChange({ app: app || null, instance: instance || undefined, focusError: undefined });
  }

  async function readLayout(): Promise<void> {
    // The server resets the rules property to its default whenever a keyboard comes, a twin included.
    const request = Buffer.alloc(12);
    request.writeUInt16LE(CORE_KEYBOARD, 4);
    request.writeUInt32LE(SYMBOLS_NAME, 8);
    const reply = await answerOf<Buffer>((done) =>
      x.send(xkb.majorOpcode, GET_NAMES, request, done)
    );
    const atom = reply.readUInt32LE(reply.length - 4);
    const symbols = atom ? await answerOf<string>((done) => x.client.GetAtomName(atom, done)) : "";
    const { group } = await answerOf<{ group: number }>((done) =>
      xkb.GetState(CORE_KEYBOARD, done)
    );
    onChange({ layout: layoutInSymbols(symbols, group) });
  }

  /** Makes a function that has `work` run soon, once more at most, and never twice at a time. */
  function queued(work: () => Promise<void>): () => void {
    let turn = Promise.resolve();
    let waiting = false;
    return () => {
      if (waiting) return;
      waiting = true;
      turn = turn.then(() => (waiting = false, work())).catch((error) => log(messageOf(error)));
    };
  }
  const onFocus = focus ? queued(readFocus) : () => {};
  const onLayout = queued(readLayout);
  const onDevices = queued(() => twins.equip());

  x.client.on("event", ({ name, atom }: { name: string; atom?: number }) => {
    if (atom === activeWindow) onFocus();
    if (atom === rules || name === "XkbStateNotify") onLayout();
    if (name === "XIHierarchyChanged") onDevices();
  });
  x.client.ChangeWindowAttributes(x.root, { eventMask: PROPERTY_CHANGES });
  xkb.SelectEvents(CORE_KEYBOARD, STATE_NOTIFY, 0, 0, 0, 0, {
    stateNotify: [GROUP_STATE, GROUP_STATE],
  });
  xinput.XISelectEvents(x.root, { deviceId: 0, mask: ["HierarchyChanged"] });
  for (const read of [onFocus, onLayout, onDevices]) read();
  if (!signal.aborted) await Promise.race([x.closed, once(signal, "abort")]);
}
