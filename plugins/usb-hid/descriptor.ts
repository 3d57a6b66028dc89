/** Reads report descriptors, as section 6.2.2 of the HID 1.11 specification defines them. @module */

/** Linux accepts no larger report. */
const MAX_REPORT_BITS = 16_384 * 8;

/** An item's first byte without its two bits of size. */
const ITEM = {
  input: 0x80,
  output: 0x90,
  usagePage: 0x04,
  logicalMinimum: 0x14,
  reportSize: 0x74,
  reportId: 0x84,
  reportCount: 0x94,
  push: 0xa4,
  pop: 0xb4,
  usage: 0x08,
  usageMinimum: 0x18,
  usageMaximum: 0x28,
};
const LONG_ITEM = 0xfe;

/** A run of equal values within a report. */
export interface Field {
  direction: "input" | "output";
  /** 0 on a device that does not number its reports. */
  reportId: number;
  /** In bits, after the report id. */
  offset: number;
  size: number;
  count: number;
  /** Each value is the state of one usage; otherwise each value picks a usage that is active. */
  variable: boolean;
  logicalMinimum: number;
  /**
   * Ranges of usages, each with its page in the upper 16 bits. `index` counts the usages before
   * the range. Padding has none.
   */
  usages: { first: number; last: number; index: number }[];
}

/** Usages as an item declares them. Those of 4 bytes are extended: they name their own page. */
interface Range {
  page: number;
  extended: boolean;
  first: number;
  last: number;
}

/** The input and output fields of a descriptor, as far as it makes sense. */
export function parseDescriptor(bytes: Uint8Array): Field[] {
  const fields: Field[] = [];
  const offsets = new Map<string, number>();
  const pushed: Record<number, number>[] = [];
  let globals: Record<number, number> = {};
  let ranges: Range[] = [];
  let minimum = 0;

  for (const { tag, value, length } of itemsOf(bytes)) {
    const global = (tag: number): number => globals[tag] ?? 0;
    const [page, extended, id] = [global(ITEM.usagePage) & 0xffff, length === 4, value & 0xffff];
    const addRange = (first: number): unknown =>
      ranges.push({ page: extended ? value >>> 16 : page, extended, first, last: id });
    if (tag === ITEM.input || tag === ITEM.output) {
      const direction = tag === ITEM.input ? "input" : "output";
      const [reportId, size, count, logicalMinimum] = [
        ITEM.reportId,
        ITEM.reportSize,
        ITEM.reportCount,
        ITEM.logicalMinimum,
      ].map(global);
      const offset = offsets.get(direction + reportId) ?? 0;
      if (offset + Math.max(1, size) * count > MAX_REPORT_BITS || reportId > 0xff) break;
      offsets.set(direction + reportId, offset + size * count);
      const [constant, variable] = [(value & 1) !== 0, (value & 2) !== 0];
      const usages = constant ? [] : usagesOf(ranges, page);
      fields.push({ direction, reportId, offset, size, count, variable, logicalMinimum, usages });
    }
    if (tag === ITEM.usage) addRange(id);
    else if (tag === ITEM.usageMinimum) minimum = id;
    else if (tag === ITEM.usageMaximum) addRange(minimum);
    else if (tag === ITEM.push) pushed.push({ ...globals });
    else if (tag === ITEM.pop) globals = pushed.pop() ?? globals;
    else if ((tag & 0x0c) === 0x04) globals[tag] = value;
    else if ((tag & 0x0c) === 0x00) ranges = [];
  }
  return fields;
}

/** The usage at `index` among a field's usages. */
export function usageAt({ usages }: Field, index: number): number | undefined {
  let [low, high] = [0, usages.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const range = usages[middle];
    const usage = range.first + index - range.index;
    if (usage < range.first) high = middle;
    else if (usage > range.last) low = middle + 1;
    else return usage;
  }
}

/**
 * By section 6.2.2.8 the last page before a main item applies to its usages. Many devices mix pages
 * in one item all the same, so, as in Linux, it reaches back only to where it was last used.
 */
function usagesOf(ranges: Range[], lastPage: number): Field["usages"] {
  const used = ranges.findLastIndex(({ page, extended }) => !extended && page === lastPage);
  let count = 0;
  return ranges.map(({ page, extended, first, last }, at) => {
    const base = (extended || at < used ? page : lastPage) * 0x10000;
    const range = { first: base + first, last: base + Math.max(first, last), index: count };
    count += range.last - range.first + 1;
    return range;
  });
}

function* itemsOf(bytes: Uint8Array): Iterable<{ tag: number; value: number; length: number }> {
  for (let at = 0; at < bytes.length;) {
    const prefix = bytes[at++];
    const length = prefix === LONG_ITEM ? 2 + bytes[at] : [0, 1, 2, 4][prefix & 3];
    const value = bytes.subarray(at, at + length).reduceRight((sum, byte) => sum * 256 + byte, 0);
    at += length;
    if (at <= bytes.length && prefix !== LONG_ITEM) yield { tag: prefix & 0xfc, value, length };
  }
}
