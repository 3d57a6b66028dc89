import { cpus } from "node:os";
import { messageOf, quote, valueAt } from "../../core/mod.ts";
import type { Source } from "./scale.ts";

/** Takes one measurement, or throws the cause and the fix. A rate has none the first time. */
export type Sampler = () => number | undefined | Promise<number | undefined>;

/** What the samplers read of the machine. */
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

/** The sampler of a source. `name` picks one network interface. */
export function sampler(
  source: Exclude<Source, "event" | "disk">,
  name?: string,
  machine: Machine = THIS_MACHINE,
): Sampler {
  return { cpu, memory, network, wifi }[source](machine, name);
}

function cpu(machine: Machine): Sampler {
  let before: { idle: number; total: number } | undefined;
  return () => {
    const times = machine.cpus().map(({ times }) => times);
    const idle = sum(times.map(({ idle }) => idle));
    const total = sum(times.flatMap(Object.values));
    const load = before && total > before.total
      ? 100 * (1 - (idle - before.idle) / (total - before.total))
      : undefined;
    before = { idle, total };
    return load;
  };
}

function memory(machine: Machine): Sampler {
  return () => {
    const { total, available } = machine.memory();
    return 100 * (1 - available / total);
  };
}

function network(machine: Machine, name?: string): Sampler {
  let before: { time: number; bytes: Map<string, number> } | undefined;
  return () => {
    const rows = interfaces(machine, "/proc/net/dev", name);
    if (name === undefined) rows.delete("lo");
    const bytes = new Map(rows.entries().map(([name, row]) => [name, row[0] + row[8]]));
    const last = before;
    before = { time: performance.now(), bytes };
    if (!last || before.time === last.time) return undefined;
    // An interface that is new, or whose counters were reset, has no rate yet.
    const moved = [...bytes].map(([name, now]) => now - (last.bytes.get(name) ?? now));
    return sum(moved.filter((count) => count > 0)) * 8 / 1000 / (before.time - last.time);
  };
}

function wifi(machine: Machine, name?: string): Sampler {
  return () => {
    const levels = [...interfaces(machine, "/proc/net/wireless", name).values()]
      // Old drivers give dBm as an unsigned byte. 0 and −256 stand for no signal.
      .map(([_status, _quality, level]) => level > 127 ? level - 256 : level)
      .filter((level) => level < 0 && level > -256);
    if (levels.length > 0) return Math.max(...levels);
    throw new Error(
      "No Wi-Fi interface reports a signal. Join a network, or choose another source.",
    );
  };
}

/** The numbers in each `name: 1 2 3` line of one of the kernel's tables. */
function interfaces(machine: Machine, path: string, only?: string): Map<string, number[]> {
  let text: string;
  try {
    text = machine.read(path);
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "this system has none" : messageOf(error);
    throw new Error(`Cannot read ${path}: ${cause}. Choose another source.`);
  }
  const rows = new Map(
    text.matchAll(/^ *([^\s:]+):(.*)$/gm)
      .map(([, name, numbers]) => [name, numbers.trim().split(/\s+/).map(Number)]),
  );
  if (only === undefined) return rows;
  if (rows.has(only)) return new Map([[only, rows.get(only)!]]);
  const known = [...rows.keys()].join(", ") || "none";
  throw new Error(`There is no interface ${quote(only)} in ${path}. It lists: ${known}.`);
}

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** The number at a dotted path in `payload`. Text that spells a number counts. */
export function numberAt(payload: unknown, path: string): number | undefined {
  let value = valueAt(payload, path === "" ? [] : path.split("."));
  if (typeof value === "string" && value.trim() !== "") value = Number(value);
  return Number.isFinite(value) ? value as number : undefined;
}
