import { listFolder, readAttribute } from "../../../core/mod.ts";
import type { NodeInfo } from "../machine.ts";
import { EV_REP } from "../device/records.ts";

const CLASS = "/sys/class/input";

/** The numbers of the bits set in a sysfs bitmap: 64-bit hex words, the highest first. */
export function parseBitmap(text: string): number[] {
  return (text.match(/[\da-f]{1,16}/g) ?? []).reverse().flatMap((word, index) =>
    [...BigInt(`0x${word}`).toString(2)].reverse()
      .flatMap((digit, bit) => digit === "1" ? [index * 64 + bit] : [])
  );
}

/** Every event node, oldest first. This needs no permission. */
export function listNodes(): NodeInfo[] {
  const age = ({ sysPath }: NodeInfo): number => Number(/\d+$/.exec(sysPath));
  return listFolder(CLASS).filter((name) => name.startsWith("event"))
    .flatMap((name) => describe(name) ?? []).sort((a, b) => age(a) - age(b));
}

function describe(node: string): NodeInfo | undefined {
  let sysPath: string;
  try {
    sysPath = Deno.realPathSync(`${CLASS}/${node}/device`);
  } catch {
    return undefined;
  }
  const read = (name: string): string => readAttribute(`${sysPath}/${name}`);
  return {
    path: `/dev/input/${node}`,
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
