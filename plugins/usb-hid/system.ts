import type { Device as HidInfo, HIDAsync } from "node-hid";
import { listFolder, messageOf, readAttribute } from "../../core/mod.ts";
import { BOOT_DESCRIPTOR } from "./keyboard.ts";

const HIDRAW = "/sys/class/hidraw";

/** One HID interface that is plugged in. */
export interface Found extends Omit<HidInfo, "path"> {
  path: string;
  /** Differs after a replug, where the system tells, even if the path is the same. */
  instance: string;
  /** The port, as Linux names it. */
  phys?: string;
  descriptor: Uint8Array;
  /** Its nodes under /dev/input. */
  eventNodes: string[];
}

/** An open interface. */
export interface Handle {
  write(report: number[]): Promise<unknown>;
  sendFeatureReport(report: number[]): Promise<unknown>;
  on(event: "data", listener: (report: Uint8Array) => void): unknown;
  on(event: "error", listener: (error: unknown) => void): unknown;
  close(): Promise<void>;
}

/** What the driver needs of the operating system. */
export interface HidSystem {
  /** Cheap to call while nothing is plugged in or out. */
  list(): Promise<Found[]>;
  open(path: string): Promise<Handle>;
  /** The lock lights that the system wants lit on a keyboard. */
  locks(found: Found): string[];
}

/** Loads HIDAPI. On Linux, sysfs adds what it does not tell. */
export async function loadSystem(): Promise<HidSystem> {
  const hid = await import("node-hid").then(({ default: hid }) => {
    hid.getHidapiVersion();
    return hid;
  }).catch((error) => {
    const fix =
      "On Linux it needs libudev and libusb (Debian: apt-get install libudev1 libusb-1.0-0).";
    throw new Error(`Cannot load node-hid: ${messageOf(error).split("\n")[0]}. ${fix}`);
  });
  // Deno drops the error with which node-hid says so, and leaves it without its functions.
  if (!hid.getHidapiVersion()) {
    throw new Error("HIDAPI cannot start: the system has no usable HID.");
  }
  let last: { instances: string; found: Found[] } | undefined;

  return {
    async list(): Promise<Found[]> {
      const instances = listFolder(HIDRAW).map(instanceOf).join();
      if (Deno.build.os === "linux" && instances === last?.instances) return last.found;
      // HIDAPI lists an interface once for each of its top-level usages.
      const byPath = Map.groupBy(await hid.devicesAsync(), ({ path }) => path);
      const found = [...byPath].flatMap(([path, infos]) => path ? describe(path, infos) : []);
      last = { instances, found };
      return found;
    },
    // Its typings lose the methods of Node's EventEmitter under Deno.
    open: (path) => hid.HIDAsync.open(path, { nonExclusive: true }) as Promise<HIDAsync & Handle>,
    locks: ({ path }) =>
      inputsOf(path).flatMap((input) =>
        listFolder(input).filter((name) => name.includes("::"))
          .filter((led) => Number(readAttribute(`${input}/${led}/brightness`)) > 0)
          .map((led) => led.replace(/^.*::|lock$/g, ""))
      ),
  };
}

function describe(path: string, infos: HidInfo[]): Found | [] {
  const isKeyboard = infos.some(({ usagePage, usage }) =>
    usagePage === 1 && (usage === 6 || usage === 7)
  );
  // Windows lets no program read a keyboard's reports.
  if (isKeyboard && Deno.build.os === "windows") return [];
  const folder = folderOf(path);
  return {
    ...infos[0],
    path,
    instance: instanceOf(path),
    phys: /^HID_PHYS=(.+)$/m.exec(readAttribute(`${folder}/uevent`))?.[1],
    descriptor: attempt(() => Deno.readFileSync(`${folder}/report_descriptor`)) ??
      (isKeyboard ? BOOT_DESCRIPTOR : new Uint8Array()),
    eventNodes: inputsOf(path).flatMap(listFolder).filter((name) => name.startsWith("event"))
      .map((name) => `/dev/input/${name}`),
  };
}

function folderOf(path: string): string {
  return `${HIDRAW}/${path.split("/").at(-1)}/device`;
}

function instanceOf(path: string): string {
  return attempt(() => Deno.readLinkSync(folderOf(path))) ?? path;
}

function inputsOf(path: string): string[] {
  const folder = `${folderOf(path)}/input`;
  return listFolder(folder).map((name) => `${folder}/${name}`);
}

/** Anything in sysfs may be gone by the time that it is read. */
function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
