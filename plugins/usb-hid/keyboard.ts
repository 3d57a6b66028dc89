import { parseDescriptor, type ReportField, usageAt } from "./descriptor.ts";
import { CODE_BY_USAGE, KEYBOARD_PAGE, LIGHT_BY_USAGE, ROLLOVER } from "./usages.ts";

const MAX_KEY_VALUE_BITS = 16;

/** The descriptor of a keyboard that uses the boot protocol (HID 1.11, appendix B.1). */
export const BOOT_DESCRIPTOR: Uint8Array = Uint8Array.fromHex([
  "050719e029e715002501750195088102", // Input: 8 modifier bits
  "750895018101", // Input: a reserved byte
  "190029ff26ff0095068100", // Input: 6 keys
  "0508190129052501750195059102", // Output: 5 lights
  "95039101", // Output: 3 bits of padding
].join(""));

/**
 * Decodes the keys in a keyboard's HID reports, and encodes the report that sets its lights.
 * `descriptor.ts` explains reports, fields and usages.
 */
export class KeyboardReports {
  #keyFields: ReportField[];
  #hasReportIds: boolean;
  /**
   * A keyboard can spread its keys over several report ids. A report replaces only the keys that
   * have its id.
   */
  #heldByReportId = new Map<number, string[]>();
  /** The position of each light's bit in the output report, by the light's name. */
  #lightBits = new Map<string, number>();
  #allOffReport = new Uint8Array();

  constructor(descriptor: Uint8Array) {
    const fields = parseDescriptor(descriptor);
    this.#hasReportIds = fields.some(({ reportId }) => reportId !== 0);
    this.#keyFields = fields.filter(isKeyField);

    const outputs = fields.filter(({ direction }) => direction === "output");
    const lightReportId = outputs.find((field) => lightBitsOf(field).length > 0)?.reportId;
    const lightReportFields = outputs.filter(({ reportId }) => reportId === lightReportId);
    const lastField = lightReportFields.at(-1);
    if (!lastField) return;
    this.#lightBits = new Map(lightReportFields.flatMap(lightBitsOf));
    // The extra byte at the start is the report id.
    this.#allOffReport = new Uint8Array(1 + Math.ceil(endBitOf(lastField) / 8));
    this.#allOffReport[0] = lastField.reportId;
  }

  get hasKeys(): boolean {
    return this.#keyFields.length > 0;
  }

  /** The names of the keyboard's lights. */
  get lights(): string[] {
    return [...this.#lightBits.keys()];
  }

  /**
   * Returns the codes of all keys that are down after `report`. A report is ignored if it is too
   * short, or if it says that too many keys are down.
   */
  read(report: Uint8Array): Set<string> {
    const id = this.#hasReportIds ? report[0] : 0;
    const data = report.subarray(this.#hasReportIds ? 1 : 0);
    const fields = this.#keyFields.filter(({ reportId }) => reportId === id);
    const isComplete = fields.every((field) => endBitOf(field) <= 8 * data.length);
    if (isComplete) {
      const usages = fields.flatMap((field) => activeUsages(field, data));
      const codes = usages.flatMap((usage) => CODE_BY_USAGE.get(usage) ?? []);
      if (!usages.includes(ROLLOVER)) this.#heldByReportId.set(id, codes);
    }
    return new Set([...this.#heldByReportId.values()].flat());
  }

  /**
   * Returns the output report that turns the lights in `lit` on and the others off. Its first byte
   * is the report id, which HIDAPI requires even if the id is 0.
   */
  lightReport(lit: readonly string[]): number[] {
    const report = [...this.#allOffReport];
    for (const [name, bit] of this.#lightBits) {
      if (lit.includes(name)) report[1 + Math.floor(bit / 8)] |= 1 << (bit % 8);
    }
    return report;
  }
}

function isKeyField({ direction, size, usages }: ReportField): boolean {
  if (direction !== "input" || size === 0 || size > MAX_KEY_VALUE_BITS) return false;
  return usages.some(({ first }) => pageOf(first) === pageOf(KEYBOARD_PAGE));
}

function pageOf(usage: number): number {
  return usage >>> 16;
}

function endBitOf({ offset, size, count }: ReportField): number {
  return offset + size * count;
}

/** Returns the lights in an output field, each with the position of its bit in the report. */
function lightBitsOf(field: ReportField): [name: string, bit: number][] {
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

/** Returns the usages that a field reports as active. A value with no usage is `undefined`. */
function activeUsages(field: ReportField, data: Uint8Array): (number | undefined)[] {
  const usages = [];
  for (let index = 0; index < field.count; index++) {
    const value = readBits(data, field.offset + index * field.size, field.size);
    if (!field.variable) usages.push(usageAt(field, value - field.logicalMinimum));
    else if (value !== 0) usages.push(usageAt(field, index));
  }
  return usages;
}

/** Reads an unsigned little-endian number of `size` bits, starting at bit `offset`. */
function readBits(data: Uint8Array, offset: number, size: number): number {
  let value = 0;
  for (let bit = 0; bit < size; bit++) {
    const position = offset + bit;
    const byte = data[Math.floor(position / 8)];
    const isSet = (byte & (1 << (position % 8))) !== 0;
    if (isSet) value |= 1 << bit;
  }
  return value;
}
