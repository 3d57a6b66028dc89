import { cpus } from "node:os";
import { messageOf, quote, valueAt } from "../../core/mod.ts";
import type { MeterSource } from "./scale.ts";

/** The columns of /proc/net/dev, counted after the interface's name. */
const RECEIVED_BYTES_COLUMN = 0;
const SENT_BYTES_COLUMN = 8;

/**
 * Takes one measurement. Returns undefined if there is no value yet, for example because a rate
 * needs two measurements. Throws an error with the cause and the fix if the source cannot be read.
 */
export type Sampler = () => number | undefined | Promise<number | undefined>;

/** The functions with which the samplers read the machine's state. Tests replace them. */
export interface Machine {
  cpus(): { times: Record<string, number> }[];
  memory(): { total: number; available: number };
  read(path: string): string;
}

const THIS_MACHINE: Machine = {
  cpus,
  memory: () => Deno.systemMemoryInfo(),
  read: (path) => Deno.readTextFileSync(path),
};

const SAMPLER_FACTORIES = {
  cpu: cpuSampler,
  memory: memorySampler,
  network: networkSampler,
  wifi: wifiSampler,
};

/** Creates the sampler for a source. `interfaceName` limits it to one network interface. */
export function createSampler(
  source: Exclude<MeterSource, "event" | "disk">,
  interfaceName?: string,
  machine: Machine = THIS_MACHINE,
): Sampler {
  return SAMPLER_FACTORIES[source](machine, interfaceName);
}

/** Measures the percentage of time that all cores were busy since the previous call. */
function cpuSampler(machine: Machine): Sampler {
  let previous: { idle: number; total: number } | undefined;
  return () => {
    const times = machine.cpus().map(({ times }) => times);
    const idle = sum(times.map(({ idle }) => idle));
    const total = sum(times.flatMap(Object.values));
    const load = previous && total > previous.total
      ? 100 * (1 - (idle - previous.idle) / (total - previous.total))
      : undefined;
    previous = { idle, total };
    return load;
  };
}

/** Measures the percentage of memory that is not available. */
function memorySampler(machine: Machine): Sampler {
  return () => {
    const { total, available } = machine.memory();
    return 100 * (1 - available / total);
  };
}

/** Measures the traffic in both directions since the previous call, in Mbit/s. */
function networkSampler(machine: Machine, interfaceName?: string): Sampler {
  let latest: { time: number; bytes: Map<string, number> } | undefined;
  return () => {
    const rows = readInterfaceTable(machine, "/proc/net/dev", interfaceName);
    // The total leaves out the loopback interface.
    if (interfaceName === undefined) rows.delete("lo");
    const bytes = new Map<string, number>();
    for (const [name, row] of rows) {
      bytes.set(name, row[RECEIVED_BYTES_COLUMN] + row[SENT_BYTES_COLUMN]);
    }
    const previous = latest;
    latest = { time: performance.now(), bytes };
    if (!previous || latest.time === previous.time) return undefined;

    let transferredBytes = 0;
    for (const [name, count] of bytes) {
      // An interface that is new, or whose counters were reset, has no rate yet.
      const increase = count - (previous.bytes.get(name) ?? count);
      if (increase > 0) transferredBytes += increase;
    }
    // Kilobits per millisecond equal megabits per second.
    const kilobits = transferredBytes * 8 / 1000;
    return kilobits / (latest.time - previous.time);
  };
}

/** Measures the strongest Wi-Fi signal, in dBm. */
function wifiSampler(machine: Machine, interfaceName?: string): Sampler {
  return () => {
    const rows = readInterfaceTable(machine, "/proc/net/wireless", interfaceName);
    // Old drivers report dBm as an unsigned byte. The levels 0 and −256 mean that there is no
    // signal.
    const levels = [...rows.values()]
      .map(([_status, _quality, level]) => level > 127 ? level - 256 : level)
      .filter((level) => level < 0 && level > -256);
    if (levels.length > 0) return Math.max(...levels);
    throw new Error(
      "No Wi-Fi interface reports a signal. Join a network, or choose another source.",
    );
  };
}

/**
 * Parses a kernel table whose lines look like `eth0: 1 2 3`, and returns the numbers by interface.
 * If `interfaceName` is given, only its row is returned.
 */
function readInterfaceTable(
  machine: Machine,
  path: string,
  interfaceName?: string,
): Map<string, number[]> {
  let text: string;
  try {
    text = machine.read(path);
  } catch (error) {
    const isMissing = error instanceof Deno.errors.NotFound;
    const cause = isMissing ? "this system has no such file" : messageOf(error);
    throw new Error(`Cannot read ${path}: ${cause}. Choose another source.`);
  }
  const rows = new Map<string, number[]>();
  for (const [, name, numbers] of text.matchAll(/^ *([^\s:]+):(.*)$/gm)) {
    rows.set(name, numbers.trim().split(/\s+/).map(Number));
  }
  if (interfaceName === undefined) return rows;
  const row = rows.get(interfaceName);
  if (row) return new Map([[interfaceName, row]]);
  const known = [...rows.keys()].join(", ") || "none";
  throw new Error(`There is no interface ${quote(interfaceName)} in ${path}. It lists: ${known}.`);
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** Returns the number at a dotted path in `payload`. A numeric string such as "4.5" is accepted. */
export function numberAt(payload: unknown, path: string): number | undefined {
  let value = valueAt(payload, path === "" ? [] : path.split("."));
  if (typeof value === "string" && value.trim() !== "") value = Number(value);
  return Number.isFinite(value) ? value as number : undefined;
}
