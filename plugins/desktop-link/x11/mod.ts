import { Buffer } from "node:buffer";
import { once } from "node:events";
import { messageOf } from "../../../core/mod.ts";
import { layoutInSymbols } from "../layouts.ts";
import type { WatchContext } from "../watch_context.ts";
import { ALL_DEVICES, Connection, waitForReply, type XInput, type Xkb } from "./connection.ts";
import { SettingsCopier } from "./settings_copier.ts";

// Constants of the X11 protocol and of its keyboard extension, XKB.
const PROPERTY_CHANGE_MASK = 1 << 22;
const XKB_CORE_KEYBOARD = 0x100;
const XKB_STATE_NOTIFY_MASK = 1 << 2;
const XKB_GROUP_STATE_MASK = 1 << 4;
const XKB_GET_NAMES = 17;
const XKB_SYMBOLS_NAME_MASK = 1 << 2;
const WINDOW_ID_BYTES = 4;
const ATOM_BYTES = 4;

/** The property of the root window in which the window manager names the focused window. */
const ACTIVE_WINDOW = "_NET_ACTIVE_WINDOW";
/** The property of the root window that changes when a tool such as `setxkbmap` sets a layout. */
const XKB_RULES = "_XKB_RULES_NAMES";

/**
 * Reports an X server's layout, and with `watchFocus` also its focus. Also copies keyboard settings
 * to the service's virtual devices. Resolves when the signal aborts, and rejects if the server
 * ends.
 */
export async function watchX11(
  display: string,
  { watchFocus }: { watchFocus: boolean },
  { onChange, log, signal }: WatchContext,
): Promise<void> {
  using connection = await Connection.open(display);
  const { client, root } = connection;
  const xkb = await connection.extension<Xkb>("xkb");
  const xinput = await connection.extension<XInput>("xinput");
  const [activeWindowAtom, rulesAtom] = await Promise.all([
    connection.atom(ACTIVE_WINDOW),
    connection.atom(XKB_RULES),
  ]);
  const settingsCopier = new SettingsCopier(connection, xkb, xinput, display, log);

  async function reportFocus(): Promise<void> {
    const activeWindow = await connection.property(root, ACTIVE_WINDOW);
    if (activeWindow.length < WINDOW_ID_BYTES) {
      const focusError = `This X11 desktop has no window manager that sets ${ACTIVE_WINDOW}.`;
      return onChange({ app: null, instance: undefined, focusError });
    }
    const windowClass = await connection.property(activeWindow.readUInt32LE(), "WM_CLASS");
    // The property holds two null-terminated names, such as "Navigator" and "firefox".
    const [instance, app] = windowClass.toString().split("\0");
    onChange({ app: app || null, instance: instance || undefined, focusError: undefined });
  }

  async function reportLayout(): Promise<void> {
    // The `XKB_RULES` property also names the layouts, but the server resets it to the default
    // whenever a keyboard is added, including a virtual copy. The symbols name stays correct.
    const symbols = await readSymbolsName(connection, xkb);
    // The group is the index of the active layout among those that the user can switch between.
    const { group } = await waitForReply<{ group: number }>((done) =>
      xkb.GetState(XKB_CORE_KEYBOARD, done)
    );
    onChange({ layout: layoutInSymbols(symbols, group) });
  }

  const onFocusChange = watchFocus ? coalesce(reportFocus, log) : () => {};
  const onLayoutChange = coalesce(reportLayout, log);
  const onDevicesChange = coalesce(() => settingsCopier.configureNewDevices(), log);

  client.on("event", ({ name, atom }: { name: string; atom?: number }) => {
    if (atom === activeWindowAtom) onFocusChange();
    if (atom === rulesAtom || name === "XkbStateNotify") onLayoutChange();
    if (name === "XIHierarchyChanged") onDevicesChange();
  });
  client.ChangeWindowAttributes(root, { eventMask: PROPERTY_CHANGE_MASK });
  xkb.SelectEvents(XKB_CORE_KEYBOARD, XKB_STATE_NOTIFY_MASK, 0, 0, 0, 0, {
    stateNotify: [XKB_GROUP_STATE_MASK, XKB_GROUP_STATE_MASK],
  });
  xinput.XISelectEvents(root, { deviceId: ALL_DEVICES, mask: ["HierarchyChanged"] });

  // Events report only changes, so the initial state must be read once.
  onFocusChange();
  onLayoutChange();
  onDevicesChange();
  if (!signal.aborted) await Promise.race([connection.closed, once(signal, "abort")]);
}

/** Returns the keymap's symbols name, such as `pc+us+inet(evdev)`, or an empty string. */
async function readSymbolsName(connection: Connection, xkb: Xkb): Promise<string> {
  const request = Buffer.alloc(12);
  request.writeUInt16LE(XKB_CORE_KEYBOARD, 4); // deviceSpec
  request.writeUInt32LE(XKB_SYMBOLS_NAME_MASK, 8); // which
  const reply = await waitForReply<Buffer>((done) =>
    connection.sendRaw(xkb.majorOpcode, XKB_GET_NAMES, request, done)
  );
  // Only one name was requested, so its atom is the last field of the reply.
  const atom = reply.readUInt32LE(reply.length - ATOM_BYTES);
  if (!atom) return "";
  return await waitForReply<string>((done) => connection.client.GetAtomName(atom, done));
}

/**
 * Returns a function that schedules `task`. Runs never overlap, and any number of calls during one
 * run cause only one further run. Errors are logged.
 */
function coalesce(task: () => Promise<void>, log: WatchContext["log"]): () => void {
  let queue = Promise.resolve();
  let isScheduled = false;
  return () => {
    if (isScheduled) return;
    isScheduled = true;
    queue = queue.then(() => {
      isScheduled = false;
      return task();
    }).catch((error) => log(messageOf(error)));
  };
}
