import { once } from "node:events";
import { messageOf } from "../../../core/mod.ts";
import type { Follower } from "../follower.ts";
import { layoutName } from "../layouts.ts";
import { answerOf, Connection, type XInput, type Xkb } from "./connection.ts";
import { Twins } from "./twins.ts";

const PROPERTY_CHANGES = 1 << 22;
const CORE_KEYBOARD = 0x100;
const STATE_NOTIFY = 1 << 2;
const GROUP_STATE = 1 << 4;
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
    const [, , layouts = "", variants = ""] = String(await x.property(x.root, RULES)).split("\0");
    const { group } = await answerOf<{ group: number }>((done) =>
      xkb.GetState(CORE_KEYBOARD, done)
    );
    const layout = layouts.split(",")[group];
    onChange({ layout: layout ? layoutName(layout, variants.split(",")[group]) : null });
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
