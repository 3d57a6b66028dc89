/**
 * The interface between the driver and the operating system. `linux/` implements it, and the tests
 * have a fake in memory.
 *
 * A "node" is an event node, which is one file in `/dev/input`. Keys, axes, switches and lights
 * are identified by their numbers in the kernel's `linux/input-event-codes.h`. `device/records.ts`
 * explains the "records" and "reports" that nodes carry.
 *
 * @module
 */

import type { RecordListener } from "./device/records.ts";

/** A node's name, ids and capabilities. A desktop recognises a device by these alone. */
export interface NodeIdentity {
  name: string;
  /** Where the device is connected, such as `usb-0000:00:14.0-1/input0`. */
  phys: string;
  /** The bus type. Like `vendorId`, `productId` and `version`, it is four hex digits. */
  bus: string;
  vendorId: string;
  productId: string;
  version: string;
  /** Keys and buttons (`KEY_*` and `BTN_*`). */
  keys: number[];
  /** Relative axes (`REL_*`), such as a mouse's motion and wheels. */
  axes: number[];
  /** Absolute axes (`ABS_*`), such as a gamepad's sticks. */
  absolute: number[];
  /** Switches (`SW_*`), such as a laptop's lid. */
  switches: number[];
  /** Lights (`LED_*`). */
  lights: number[];
  /** Miscellaneous codes (`MSC_*`), such as the one for scan codes. */
  misc: number[];
  /** Properties (`INPUT_PROP_*`). */
  properties: number[];
  /** Whether held keys repeat on the console. */
  repeats: boolean;
}

/** The current value and the limits of an absolute axis, as in `struct input_absinfo`. */
export interface AxisRange {
  axis: number;
  value: number;
  min: number;
  max: number;
  /** The size of the dead zone around the centre. */
  flat: number;
  resolution: number;
}

/** What sysfs says about a node. Any user can read this without opening the node. */
export interface NodeInfo extends NodeIdentity {
  /** Such as `/dev/input/event3`. The kernel reuses the path after the device is unplugged. */
  path: string;
  /** The node's folder in sysfs. The kernel never reuses this path before a reboot. */
  sysPath: string;
  /** The device's serial number, or an empty string. */
  uniq: string;
}

/** Receives the records and the status of an open node. */
export interface NodeListener extends RecordListener {
  /** Called when all queued records have been read. */
  drained(): void;
  unplugged(): void;
}

/** An open node. Disposing it closes the node. */
export interface EventNode extends Disposable {
  readonly descriptor: number;
  /** Delivers the queued records to the listener now, without waiting for the next poll. */
  read(): void;
  /** Writes a report. The write is ignored if the device has been unplugged. */
  write(report: Uint8Array<ArrayBuffer>): void;
  /** Returns the keys that are down. As a side effect, the kernel drops the queued key records. */
  keysDown(): number[];
  axisRange(axis: number): AxisRange;
  isSwitchOn(switchNumber: number): boolean;
  /** Returns whether a light is lit, or undefined if the device cannot be queried. */
  isLit(light: number): boolean | undefined;
  /**
   * Returns the console's repeat delay and repeat interval in milliseconds, or an empty array if
   * the node's keys do not repeat.
   */
  repeatTimes(): number[];
  /** Starts or ends exclusive access. On failure, returns the error's name, such as `EBUSY`. */
  grab(wanted: boolean): string | undefined;
}

/**
 * A node that the driver has created. What is written to it reaches other programs as input.
 */
export type UinputNode = Pick<EventNode, "descriptor" | "read" | "write" | typeof Symbol.dispose>;

/**
 * Nodes for the watchdog to release. If both are set, `uinput` is the virtual copy of `grabbed`.
 */
export interface ProtectedNodes {
  grabbed?: EventNode;
  uinput?: UinputNode;
}

/** The watchdog process, which ends all grabs and releases held keys if the heartbeats stop. */
export interface WatchdogProcess extends Disposable {
  /** Replaces the list of nodes that the watchdog protects. Throws a `SystemError` on failure. */
  protect(nodes: ProtectedNodes[]): void;
  /** Tells the watchdog that the service is alive, and whether to expect another heartbeat. */
  heartbeat(expectMore: boolean): void;
  /**
   * Delivers the watchdog's next message to the listener now, without waiting for the next poll.
   */
  read(): void;
}

/** The watchdog process has started, has released the grabs after a stall, or has exited. */
export type WatchdogEvent = "ready" | "released" | "exited";

/** Everything that the driver needs from the operating system. */
export interface Machine {
  /** Changes with each reboot. */
  readonly bootId: string;
  /** Returns all nodes, oldest first. */
  list(): NodeInfo[];
  /**
   * Calls `onChange` when a node is added, removed or closed, when its permissions change, or when
   * one of its lights is set through sysfs.
   */
  watch(onChange: () => void): Disposable;
  /** Throws the `SystemError` that `open` would throw, without opening the node. */
  checkAccess(info: NodeInfo): void;
  /** Opens a node, or throws a `SystemError`. */
  open(info: NodeInfo, listener: NodeListener): EventNode;
  /** Creates a uinput node, or throws a `SystemError`. `onLight` reports changes to its lights. */
  create(
    onLight: RecordListener["light"],
    identity: NodeIdentity,
    ranges?: AxisRange[],
  ): UinputNode;
  /** Returns the `nodes` that any program has grabbed. Nodes that cannot be opened are skipped. */
  findGrabbed(nodes: NodeInfo[]): NodeInfo[];
  /** Starts a watchdog process, or throws. */
  startWatchdog(onEvent: (event: WatchdogEvent) => void): WatchdogProcess;
}
