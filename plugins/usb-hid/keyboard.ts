import { type Field, parseDescriptor, usageAt } from "./descriptor.ts";
import { CODE_BY_USAGE, KEYBOARD_PAGE, LIGHT_BY_USAGE, ROLLOVER } from "./usages.ts";

/**
 * The boot protocol's reports (HID 1.11, appendix B.1). In: 8 modifier bits, a reserved byte and
 * 6 keys. Out: 5 lights and 3 bits of padding.
 */
export const BOOT_DESCRIPTOR: Uint8Array = Uint8Array.fromHex(
  "050719e029e715002501750195088102" + "750895018101" + "190029ff26ff0095068100" +
    "0508190129052501750195059102" + "95039101",
);

/** Reads the keys in a keyboard's reports, and makes the report that sets its lights. */
export class KeyboardReports {
  #keyFields: Field[];
  #numbered: boolean;
  #held = new Map<number, string[]>();
  #lightBits = new Map<string, number>();
  #darkReport = new Uint8Array();

  constructor(descriptor: Uint8Array) {
    const fields = parseDescriptor(descriptor);
    this.#numbered = fields.some(({ reportId }) => reportId !== 0);
    this.#keyFields = fields.filter(({ direction, size, usages }) =>
      direction === "input" && size > 0 && size <= 16 &&
      usages.some(({ first }) => first >>> 16 === KEYBOARD_PAGE >>> 16)
    );

    const outputs = fields.filter(({ direction }) => direction === "output");
    const id = outputs.find((field) => lightsOf(field).length > 0)?.reportId;
    const report = outputs.filter(({ reportId }) => reportId === id);
    const last = report.at(-1);
    if (!last) return;
    this.#lightBits = new Map(report.flatMap(lightsOf));
    this.#darkReport = new Uint8Array(1 + Math.ceil((last.offset + last.size * last.count) / 8));
    this.#darkReport[0] = last.reportId;
  }

  get hasKeys(): boolean {
    return this.#keyFields.length > 0;
  }

  /** The names of its lights. */
  get lights(): string[] {
    return [...this.#lightBits.keys()];
  }

  /** The keys that are down after `report`. One that is cut short or says "too many" changes none. */
  read(report: Uint8Array): Set<string> {
    const id = this.#numbered ? report[0] : 0;
    const data = report.subarray(this.#numbered ? 1 : 0);
    const fields = this.#keyFields.filter(({ reportId }) => reportId === id);
    if (fields.every(({ offset, size, count }) => offset + size * count <= 8 * data.length)) {
      const usages = fields.flatMap((field) => activeUsages(field, data));
      const codes = usages.flatMap((usage) => CODE_BY_USAGE.get(usage) ?? []);
      if (!usages.includes(ROLLOVER)) this.#held.set(id, codes);
    }
    return new Set([...this.#held.values()].flat());
  }

  /** The output report that lights `lit`. HIDAPI wants a report id first, even if it is 0. */
  lightReport(lit: readonly string[]): number[] {
    const report = [...this.#darkReport];
    for (const [name, bit] of this.#lightBits) {
      if (lit.includes(name)) report[1 + (bit >> 3)] |= 1 << bit % 8;
    }
    return report;
  }
}

function lightsOf(field: Field): [name: string, bit: number][] {
  if (!field.variable || field.size === 0) return [];
  const lights: [string, number][] = [];
  for (const range of field.usages) {
    for (const [usage, name] of LIGHT_BY_USAGE) {
      const index = range.index + usage - range.first;
      if (usage < range.first || usage > range.last || index >= field.count) continue;
      lights.push([name, field.offset + index * field.size]);
    }
  }
  return lights;
}

function activeUsages(field: Field, data: Uint8Array): (number | undefined)[] {
  const usages = [];
  for (let index = 0; index < field.count; index++) {
    let value = 0;
    for (let bit = 0, at = field.offset + index * field.size; bit < field.size; bit++, at++) {
      value |= (data[at >> 3] >> at % 8 & 1) << bit;
    }
    if (!field.variable) usages.push(usageAt(field, value - field.logicalMinimum));
    else if (value !== 0) usages.push(usageAt(field, index));
  }
  return usages;
}
