/**
 * Groups event nodes into devices. One USB keyboard often has several nodes, such as one for its
 * ordinary keys and another for its media keys.
 *
 * @module
 */

import type { Device } from "../../../core/mod.ts";
import type { NodeInfo } from "../machine.ts";
import { type DeviceKind, isPrimaryNode, kindsOf } from "./capabilities.ts";

/**
 * A node's `phys` says where it is connected. For every node that blinkbus creates, it starts with
 * this prefix. The driver skips those nodes, so that the keys that it sends never come back as
 * input.
 */
export const OWN_PHYS_PREFIX = "blinkbus/";

const BUS_USB = "0003";

/** One device with all of its nodes, whether or not it is open. */
export interface Hardware extends Pick<Device, "name" | "kinds"> {
  /** Identifies the device until it is plugged in again, or gains or loses a node. */
  key: string;
  /**
   * The bus, ids, name and serial number. Two devices with the same model differ only in `place`.
   */
  model: string;
  /** The physical port that the device is plugged into, such as `usb-0000:00:14.0-1`. */
  place: string;
  /** Whether a program, such as a remapper, has created the device through uinput. */
  isUinput: boolean;
  nodes: NodeInfo[];
}

/** Returns the devices that `nodes` belong to, except touchpads, touchscreens, pens and sensors. */
export function findHardware(nodes: NodeInfo[]): Hardware[] {
  const supported = nodes.filter((node) => !isOwnNode(node) && kindsOf(node).length > 0);
  return Array.from(Map.groupBy(supported, groupKeyOf).values(), hardwareOf);
}

/** Whether this or another blinkbus service has created the node. */
export function isOwnNode({ phys }: NodeInfo): boolean {
  return phys.startsWith(OWN_PHYS_PREFIX);
}

/** Whether a device is kept closed while nothing needs its input. */
export function isOnDemand({ kinds }: Hardware): boolean {
  return !kinds.some((kind) => kind === "keyboard" || kind === "mouse" || kind === "light");
}

/** Nodes belong to one device if they share a USB port or, on other buses, a parent in sysfs. */
function groupKeyOf(node: NodeInfo): string {
  const { sysPath, bus, vendorId, productId, uniq } = node;
  const isRealUsb = bus === BUS_USB && !sysPath.includes("/devices/virtual/");
  const usbPort = isRealUsb ? portOf(node) : "";
  // This removes an ending such as `/input/input7`, except after `/virtual`. All uinput nodes have
  // that same parent, so each one keeps its full path.
  const parent = sysPath.replace(/(?<!\/virtual)\/input\/input\d+$/, "");
  return [usbPort || parent, vendorId, productId, uniq].join(":");
}

function hardwareOf(group: NodeInfo[]): Hardware {
  // Nodes with a keyboard's keys or a mouse's motion come first, because the first node names the
  // device and so decides its id.
  const nodes = group.toSorted((a, b) => Number(isPrimaryNode(b)) - Number(isPrimaryNode(a)));
  const [first] = nodes;
  const { name, bus, vendorId, productId } = first;
  const key = nodes.map(({ sysPath }) => sysPath).join();
  return {
    key,
    model: [bus, vendorId, productId, name, serialNumberOf(first)].join(":"),
    place: portOf(first),
    isUinput: key.includes("/devices/virtual/input/"),
    nodes,
    kinds: combinedKindsOf(nodes),
    name: name || `Device ${vendorId}:${productId}`,
  };
}

function combinedKindsOf(nodes: NodeInfo[]): DeviceKind[] {
  const allKinds = new Set(nodes.flatMap(kindsOf));
  // The node for a keyboard's media keys declares a wheel and a volume control, even if the
  // keyboard has neither. So a keyboard or mouse is never listed as a dial too.
  const mainKinds = (["keyboard", "mouse"] as const).filter((kind) => allKinds.has(kind));
  const kinds: DeviceKind[] = mainKinds.length > 0 ? mainKinds : [...allKinds];
  if (nodes.some(({ lights }) => lights.length > 0)) kinds.push("light");
  return kinds;
}

/** Emulated devices derive a serial number from their port. Such a number is ignored. */
function serialNumberOf(node: NodeInfo): string {
  const port = portOf(node);
  const isDerivedFromPort = port !== "" && node.uniq.endsWith(port.replace(/^usb-/, ""));
  return isDerivedFromPort ? "" : node.uniq;
}

/** For example, the `phys` `usb-0000:00:14.0-1/input0` has the port `usb-0000:00:14.0-1`. */
function portOf({ phys }: NodeInfo): string {
  return phys.replace(/\/input\d+$/, "");
}
