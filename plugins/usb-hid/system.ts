/**
 * Access to HID devices through HIDAPI. On Linux, sysfs adds the facts that HIDAPI lacks.
 *
 * @module
 */

import type { Device as HidApiDevice, HIDAsync } from "node-hid";
import { listFolder, messageOf, readAttribute } from "../../core/mod.ts";
import { BOOT_DESCRIPTOR } from "./keyboard.ts";

const HIDRAW = "/sys/class/hidraw";
const GENERIC_DESKTOP_PAGE = 1;
const KEYBOARD_USAGE = 6;
const KEYPAD_USAGE = 7;

/** One HID interface that is plugged in. A USB device can have several. */
export interface HidInterface extends Omit<HidApiDevice, "path"> {
  path: string;
  /**
   * Identifies the interface. On Linux it changes when the device is plugged in again, even if the
   * path stays the same.
   */
  instance: string;
  /** The USB port, as Linux names it. */
  phys?: string;
  /** The HID report descriptor, which defines the format of the interface's packets. */
  descriptor: Uint8Array;
  /** The paths of its event nodes in /dev/input. */
  eventNodes: string[];
}

/** An open HID interface. */
export interface HidHandle {
  write(report: number[]): Promise<unknown>;
  sendFeatureReport(report: number[]): Promise<unknown>;
  on(event: "data", listener: (report: Uint8Array) => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  close(): Promise<void>;
}

/** The functions of the operating system that the driver uses. Tests replace them. */
export interface HidSystem {
  /** On Linux, the result is cached until a device is plugged in or unplugged. */
  list(): Promise<HidInterface[]>;
  open(path: string): Promise<HidHandle>;
  /** Returns the names of the lock lights that the operating system wants on, such as `caps`. */
  activeLocks(hid: HidInterface): string[];
}

/** Loads HIDAPI. Throws if it cannot be used. */
export async function loadHidSystem(): Promise<HidSystem> {
  const hidApi = await loadNodeHid();
  let cache: { instances: string; interfaces: HidInterface[] } | undefined;

  return {
    async list(): Promise<HidInterface[]> {
      const instances = listFolder(HIDRAW).map(instanceOf).join();
      if (Deno.build.os === "linux" && instances === cache?.instances) return cache.interfaces;
      // HIDAPI lists an interface once for each of its functions ("top-level usages").
      const entriesByPath = Map.groupBy(await hidApi.devicesAsync(), ({ path }) => path);
      const interfaces: HidInterface[] = [];
      for (const [path, entries] of entriesByPath) {
        // Windows does not let programs read a keyboard's reports.
        const isUnreadable = Deno.build.os === "windows" && entries.some(isKeyboard);
        if (path && !isUnreadable) interfaces.push(describeInterface(path, entries));
      }
      cache = { instances, interfaces };
      return interfaces;
    },
    // The cast is needed because under Deno, node-hid's types lack the methods of EventEmitter.
    open: (path) =>
      hidApi.HIDAsync.open(path, { nonExclusive: true }) as Promise<HIDAsync & HidHandle>,
    activeLocks: ({ path }) => inputFoldersOf(path).flatMap(litLedsOf),
  };
}

async function loadNodeHid(): Promise<typeof import("node-hid")> {
  let hidApi;
  let version;
  try {
    hidApi = (await import("node-hid")).default;
    // The first call loads the native library.
    version = hidApi.getHidapiVersion();
  } catch (error) {
    const [cause] = messageOf(error).split("\n");
    const fix =
      "On Linux it needs libudev and libusb (Debian: apt-get install libudev1 libusb-1.0-0).";
    throw new Error(`Cannot load node-hid: ${cause}. ${fix}`);
  }
  // If HIDAPI fails to initialise, Deno drops node-hid's error, and the native functions are
  // missing.
  if (!version) throw new Error("HIDAPI cannot start: this system has no usable HID support.");
  return hidApi;
}

function isKeyboard({ usagePage, usage }: HidApiDevice): boolean {
  return usagePage === GENERIC_DESKTOP_PAGE && (usage === KEYBOARD_USAGE || usage === KEYPAD_USAGE);
}

function describeInterface(path: string, entries: HidApiDevice[]): HidInterface {
  const folder = sysfsFolderOf(path);
  const fallbackDescriptor = entries.some(isKeyboard) ? BOOT_DESCRIPTOR : new Uint8Array();
  const eventNames = inputFoldersOf(path).flatMap(listFolder)
    .filter((name) => name.startsWith("event"));
  return {
    ...entries[0],
    path,
    instance: instanceOf(path),
    phys: /^HID_PHYS=(.+)$/m.exec(readAttribute(`${folder}/uevent`))?.[1],
    descriptor: tryRead(() => Deno.readFileSync(`${folder}/report_descriptor`)) ??
      fallbackDescriptor,
    eventNodes: eventNames.map((name) => `/dev/input/${name}`),
  };
}

/** Returns the lit LEDs of an input device. For example, `input3::capslock` becomes `caps`. */
function litLedsOf(inputFolder: string): string[] {
  return listFolder(inputFolder)
    .filter((name) => name.includes("::"))
    .filter((led) => Number(readAttribute(`${inputFolder}/${led}/brightness`)) > 0)
    .map((led) => led.replace(/^.*::|lock$/g, ""));
}

function sysfsFolderOf(path: string): string {
  return `${HIDRAW}/${path.split("/").at(-1)}/device`;
}

function instanceOf(path: string): string {
  return tryRead(() => Deno.readLinkSync(sysfsFolderOf(path))) ?? path;
}

/** Returns the sysfs folders of the input devices that Linux has created for an interface. */
function inputFoldersOf(path: string): string[] {
  const folder = `${sysfsFolderOf(path)}/input`;
  return listFolder(folder).map((name) => `${folder}/${name}`);
}

/** Returns undefined if `read` throws, because a file in sysfs can disappear at any time. */
function tryRead<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
