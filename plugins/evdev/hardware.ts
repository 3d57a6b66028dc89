import type { Device } from "../../core/mod.ts";
import type { NodeInfo } from "./machine.ts";
import { REL_WHEEL, REL_X } from "./records.ts";

/** Begins the `phys` of the nodes through which we send, so that it never comes back as input. */
export const OWN_PHYS = "blinkbus/";

const BUS_USB = "0003";
/** Power, sleep and display keys: a node with no others is part of the computer's case. */
const SYSTEM_KEYS = new Set([116, 142, 143, 205, 224, 225, 227, 238, 240, 241, 242, 243, 244, 245]);

/** One keyboard or mouse, with all its nodes. */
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

/** The keyboards and mice among `nodes`. */
export function findHardware(nodes: NodeInfo[]): Hardware[] {
  const wanted = nodes.filter((node) => !isOwn(node) && (hasKeys(node) || points(node)));
  return Array.from(Map.groupBy(wanted, unitOf).values(), (nodes) => {
    const key = nodes.map(({ sysPath }) => sysPath).join();
    const { name, bus, vendorId, productId, uniq } = nodes[0];
    const place = portOf(nodes[0]);
    // Emulated devices make up a serial number from their port.
    const serial = place && uniq.endsWith(place.replace(/^usb-/, "")) ? "" : uniq;
    const kinds: Device["kinds"] = [];
    if (nodes.some(hasKeys)) kinds.push("keyboard");
    if (nodes.some(({ axes }) => axes.includes(REL_X))) kinds.push("mouse");
    if (nodes.some(({ lights }) => lights.length > 0)) kinds.push("light");
    if (kinds.length === 0) kinds.push("other");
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

function hasKeys({ keys }: NodeInfo): boolean {
  return keys.some((key) => canSend(key) && !isMouseButton(key) && !SYSTEM_KEYS.has(key));
}

function points({ axes }: NodeInfo): boolean {
  return axes.includes(REL_X) || axes.includes(REL_WHEEL);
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
