import type { Device } from "../../../core/mod.ts";
import type { Identity, NodeInfo } from "../machine.ts";
import { REL_WHEEL, REL_X, REL_Y } from "../device/records.ts";

/** Begins the `phys` of the nodes through which we send, so that it never comes back as input. */
export const OWN_PHYS = "blinkbus/";

const BUS_USB = "0003";
/** Power, sleep and display keys: a node with no others is part of the computer's case. */
const SYSTEM_KEYS = new Set([116, 142, 143, 205, 224, 225, 227, 238, 240, 241, 242, 243, 244, 245]);

const [ABS_X, ABS_Y, KEY_Q, BTN_TOUCH, INPUT_PROP_ACCELEROMETER] = [0, 1, 16, 0x14a, 6];

type Kind = Device["kinds"][number];

/** One device, with all its nodes. */
export interface Hardware extends Pick<Device, "name" | "kinds"> {
  /** Changes when it is plugged in again, or gains or loses a node. */
  key: string;
  /** The same for two devices that nothing but their place tells apart. */
  model: string;
  /** Where it is plugged in. */
  place: string;
  /** Whether a program has made it through uinput, as a remapper does. */
  virtual: boolean;
  nodes: NodeInfo[];
}

const isMouseButton = (key: number): boolean => key >= 0x110 && key <= 0x117;

/** Whether a key is safe to declare: others make desktops see a joystick or a tablet. */
export function canSend(key: number): boolean {
  const isPad = key >= 0x220 && key <= 0x223;
  return key > 0 && key <= 0x109 || isMouseButton(key) || key >= 0x160 && key < 0x2c0 && !isPad;
}

/** The devices among `nodes`, but for touchpads, touchscreens, pens and motion sensors. */
export function findHardware(nodes: NodeInfo[]): Hardware[] {
  const wanted = nodes.filter((node) => !isOwn(node) && kindsOf(node).length > 0);
  return Array.from(Map.groupBy(wanted, unitOf).values(), (unit) => {
    // The first node names the device, and so decides its id.
    const nodes = unit.toSorted((a, b) => Number(isPrimary(b)) - Number(isPrimary(a)));
    const key = nodes.map(({ sysPath }) => sysPath).join();
    const { name, bus, vendorId, productId, uniq } = nodes[0];
    const place = portOf(nodes[0]);
    // Emulated devices make up a serial number from their port.
    const serial = place && uniq.endsWith(place.replace(/^usb-/, "")) ? "" : uniq;
    const all = new Set(nodes.flatMap(kindsOf));
    // A keyboard's media keys declare a wheel and a volume, whether or not it has them.
    const main = (["keyboard", "mouse"] as const).filter((kind) => all.has(kind));
    const kinds: Kind[] = main.length > 0 ? main : [...all];
    if (nodes.some(({ lights }) => lights.length > 0)) kinds.push("light");
    const model = [bus, vendorId, productId, name, serial].join(":");
    const virtual = key.includes("/devices/virtual/input/");
    const title = name || `Device ${vendorId}:${productId}`;
    return { key, model, place, virtual, nodes, kinds, name: title };
  });
}

/** Whether a blinkbus has made `node`. */
export function isOwn({ phys }: NodeInfo): boolean {
  return phys.startsWith(OWN_PHYS);
}

/** Whether it is left closed while nothing needs it. */
export function isOnDemand({ kinds }: Hardware): boolean {
  return !kinds.some((kind) => kind === "keyboard" || kind === "mouse" || kind === "light");
}

/** Whether it has a joystick's or gamepad's buttons, and no mouse's or keyboard's that run into those. */
export function isGamepad({ keys }: Identity): boolean {
  return keys.some((key) => key >= 0x120 && key < 0x140 || key >= 0x2c0) &&
    !keys.some((key) => key === KEY_Q || isMouseButton(key));
}

/** Whether its absolute axes are a place on the screen. */
export function isPointer({ absolute, keys }: Identity): boolean {
  return absolute.includes(ABS_X) && absolute.includes(ABS_Y) &&
    keys.some((key) => isMouseButton(key) || key >= 0x140 && key < 0x150);
}

function kindsOf(node: NodeInfo): Kind[] {
  const { keys, axes, absolute, switches, properties } = node;
  if (properties.includes(INPUT_PROP_ACCELEROMETER)) return [];
  if ((isPointer(node) || keys.includes(BTN_TOUCH)) && !isPrimary(node)) return [];
  if (isGamepad(node)) return ["gamepad"];
  const kinds: Kind[] = [];
  const isMouse = axes.includes(REL_X) && axes.includes(REL_Y) || keys.some(isMouseButton);
  const turns = axes.length + absolute.length > 0;
  // A dial's own button is BTN_0.
  if (keys.some((key) => isKeyboardKey(key) && !(turns && key >> 4 === 0x10))) {
    kinds.push("keyboard");
  }
  if (isMouse) kinds.push("mouse");
  if (kinds.length > 0) return kinds;
  if (turns) kinds.push("dial");
  if (keys.length > 0) kinds.push("button");
  if (switches.length > 0) kinds.push("switch");
  return kinds;
}

function isKeyboardKey(key: number): boolean {
  return canSend(key) && !isMouseButton(key) && !SYSTEM_KEYS.has(key);
}

function isPrimary({ keys, axes }: NodeInfo): boolean {
  return keys.some(isKeyboardKey) || axes.includes(REL_X) || axes.includes(REL_WHEEL);
}

function portOf({ phys }: NodeInfo): string {
  return phys.replace(/\/input\d+$/, "");
}

/** Nodes belong together if they share a USB port, or else a parent in sysfs. */
function unitOf(node: NodeInfo): string {
  const { sysPath, bus, vendorId, productId, uniq } = node;
  const onPort = bus === BUS_USB && !sysPath.includes("/devices/virtual/") && portOf(node);
  const parent = sysPath.replace(/(?<!\/virtual)\/input\/input\d+$/, "");
  return [onPort || parent, vendorId, productId, uniq].join(":");
}
