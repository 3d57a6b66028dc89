import { listFolder, readAttribute } from "../../../core/mod.ts";
import { EV_REP } from "../device/records.ts";
import type { NodeInfo } from "../machine.ts";

const INPUT_CLASS = "/sys/class/input";
const BITS_PER_WORD = 64;

/**
 * Returns the numbers of the bits that are set in a sysfs bitmap. The text consists of 64-bit hex
 * words, with the highest word first. For example, `"1 6"` has the bits 1, 2 and 64.
 */
export function parseBitmap(text: string): number[] {
  const words = text.match(/[\da-f]{1,16}/g) ?? [];
  const setBits: number[] = [];
  for (const [wordIndex, word] of words.toReversed().entries()) {
    const binaryDigits = [...BigInt(`0x${word}`).toString(2)].reverse();
    for (const [bit, digit] of binaryDigits.entries()) {
      if (digit === "1") setBits.push(wordIndex * BITS_PER_WORD + bit);
    }
  }
  return setBits;
}

/** Returns every event node, oldest first. Reading sysfs needs no special permission. */
export function listNodes(): NodeInfo[] {
  const nodeNames = listFolder(INPUT_CLASS).filter((name) => name.startsWith("event"));
  const nodes = nodeNames.map(readNodeInfo).filter((node) => node !== undefined);
  return nodes.sort((a, b) => sequenceNumberOf(a) - sequenceNumberOf(b));
}

/** A `sysPath` ends in `input<n>`, where the kernel increases n for each new device. */
function sequenceNumberOf({ sysPath }: NodeInfo): number {
  const trailingDigits = /\d+$/.exec(sysPath)?.[0] ?? "0";
  return Number(trailingDigits);
}

/** Returns undefined if the node has been removed since the folder was listed. */
function readNodeInfo(nodeName: string): NodeInfo | undefined {
  let sysPath: string;
  try {
    sysPath = Deno.realPathSync(`${INPUT_CLASS}/${nodeName}/device`);
  } catch {
    return undefined;
  }
  const read = (file: string): string => readAttribute(`${sysPath}/${file}`);
  return {
    path: `/dev/input/${nodeName}`,
    sysPath,
    name: read("name"),
    phys: read("phys"),
    uniq: read("uniq"),
    bus: read("id/bustype"),
    vendorId: read("id/vendor"),
    productId: read("id/product"),
    version: read("id/version"),
    axes: parseBitmap(read("capabilities/rel")),
    absolute: parseBitmap(read("capabilities/abs")),
    switches: parseBitmap(read("capabilities/sw")),
    lights: parseBitmap(read("capabilities/led")),
    keys: parseBitmap(read("capabilities/key")),
    misc: parseBitmap(read("capabilities/msc")),
    properties: parseBitmap(read("properties")),
    repeats: parseBitmap(read("capabilities/ev")).includes(EV_REP),
  };
}
