import type { RecordListener } from "./device/records.ts";

/** What a node says that it is, which is all that a desktop knows it by. */
export interface Identity {
  name: string;
  phys: string;
  /** Four hex digits, as are `vendorId`, `productId` and `version`. */
  bus: string;
  vendorId: string;
  productId: string;
  version: string;
  /** The Linux numbers of its keys, relative and absolute axes, switches, lights, `EV_MSC` codes and properties. */
  keys: number[];
  axes: number[];
  absolute: number[];
  switches: number[];
  lights: number[];
  misc: number[];
  properties: number[];
  /** Whether its keys repeat on the console. */
  repeats: boolean;
}

/** An absolute axis, as `struct input_absinfo` has it. */
export type Range = Record<"axis" | "value" | "min" | "max" | "flat" | "resolution", number>;

/** One `/dev/input/event*`, as sysfs describes it to anyone. */
export interface NodeInfo extends Identity {
  path: string;
  /** Its folder in sysfs, which unlike `path` is never used again before a reboot. */
  sysPath: string;
  uniq: string;
}

/** Hears what happens on an open node. */
export interface NodeListener extends RecordListener {
  /** All that was waiting has been read. */
  drained(): void;
  /** The device was unplugged. */
  gone(): void;
}

/** An open node. */
export interface EventNode extends Disposable {
  readonly descriptor: number;
  /** Hands what is waiting to the listener now. */
  read(): void;
  /** Writes records. A device that has gone ignores them. */
  write(report: Uint8Array<ArrayBuffer>): void;
  /** The keys that are down. The kernel then drops the key records that were waiting. */
  keysDown(): number[];
  /** One of its absolute axes. */
  range(axis: number): Range;
  /** Whether a switch is on. */
  isOn(number: number): boolean;
  /** Whether a light is lit, if the device can say. */
  isLit(light: number): boolean | undefined;
  /** The milliseconds before a key repeats on the console, and between repeats; none if it does not. */
  repeatTimes(): number[];
  /** Starts or ends exclusive access, and gives the error's name if it cannot. */
  grab(wanted: boolean): string | undefined;
}

/** A node of our own making. What is written to it is its input. */
export type OwnNode = Pick<EventNode, "descriptor" | "read" | "write" | typeof Symbol.dispose>;

/** A node that we have grabbed, the one through which we send, or both. */
export interface Guarded {
  grabbed?: EventNode;
  own?: OwnNode;
}

/** Another process, which ends our grabs and releases the keys that we hold if we fall silent. */
export interface Guard extends Disposable {
  /** Gives it the nodes to look after, in place of the earlier ones, or throws a `SystemError`. */
  protect(nodes: Guarded[]): void;
  /** Tells it that we are alive, and whether it is to wait for the next such word. */
  beat(more: boolean): void;
  /** Hands what it has said to the listener now. */
  read(): void;
}

/** Hears that a guard has started, has had to step in, or has ended. */
export type GuardListener = (news: "ready" | "released" | "ended") => void;

/** All that the driver asks of the operating system. */
export interface Machine {
  /** Differs after a reboot. */
  readonly bootId: string;
  /** The nodes that exist, oldest first. */
  list(): NodeInfo[];
  /** Tells when a node comes, goes, is closed, changes access, or has a light set through sysfs. */
  watch(onChange: () => void): Disposable;
  /** Throws the `SystemError` that opening a node would, without opening it. */
  checkAccess(info: NodeInfo): void;
  /** Opens a node, or throws a `SystemError`. */
  open(info: NodeInfo, listener: NodeListener): EventNode;
  /** Makes a node of our own, or throws a `SystemError`. */
  create(onLight: RecordListener["light"], identity: Identity, ranges?: Range[]): OwnNode;
  /** Those of `nodes` that something has grabbed, as far as we may open them. */
  findGrabbed(nodes: NodeInfo[]): NodeInfo[];
  /** Starts a guard, or throws. */
  startGuard(listener: GuardListener): Guard;
}
