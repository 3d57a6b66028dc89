/**
 * Parses HID report descriptors, as defined in section 6.2.2 of the HID 1.11 specification.
 *
 * A "report" is a packet that a HID device sends or receives, and a descriptor defines the format
 * of the device's reports. It is a list of items. Global items (such as the report size) and local
 * items (usages) set the parser's state, and each main item (input or output) turns that state into
 * one field of a report. A usage is a number that says what a value means, such as "the A key".
 *
 * @module
 */

/** Linux accepts no larger report. */
const MAX_REPORT_BITS = 16_384 * 8;
const MAX_REPORT_ID = 0xff;

/** The tags of the items that we use. A tag is an item's first byte without its two size bits. */
const TAG = {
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
const TAG_MASK = 0xfc;
const SIZE_MASK = 0x03;
/** The length of an item's data in bytes, indexed by its size bits. */
const DATA_LENGTHS = [0, 1, 2, 4];
const TYPE_MASK = 0x0c;
const MAIN_TYPE = 0x00;
const LONG_ITEM_PREFIX = 0xfe;

/** Flags in the value of an input or output item. */
const CONSTANT_FLAG = 1;
const VARIABLE_FLAG = 2;

/** Usages are grouped in "pages". A full usage has 16 bits of page, then 16 bits of id. */
const USAGES_PER_PAGE = 0x10000;

/** A series of values of the same size within a report. */
export interface ReportField {
  direction: "input" | "output";
  /** 0 on a device that does not number its reports. */
  reportId: number;
  /** Where the field starts, in bits after the report id. */
  offset: number;
  /** The size of each value, in bits. */
  size: number;
  /** The number of values. */
  count: number;
  /** If true, each value is the state of one usage. If false, each value names an active usage. */
  variable: boolean;
  logicalMinimum: number;
  /** Empty if the field is padding. */
  usages: UsageRange[];
}

/** Consecutive usages. Each has its page in the upper 16 bits. */
interface UsageRange {
  first: number;
  last: number;
  /** How many usages of the field come before this range. */
  index: number;
}

/** Consecutive usages as the descriptor declares them, before their page is final. */
interface DeclaredRange {
  page: number;
  /** Whether the item had 4 bytes, which means that it names its own page. */
  extended: boolean;
  first: number;
  last: number;
}

interface Item {
  tag: number;
  value: number;
  /** The length of the value, in bytes. */
  length: number;
}

/**
 * Returns the input and output fields of a descriptor. Stops at the first field that exceeds
 * `MAX_REPORT_BITS` or `MAX_REPORT_ID`.
 */
export function parseDescriptor(bytes: Uint8Array): ReportField[] {
  const fields: ReportField[] = [];
  /** The length so far of each report, by its direction and id. */
  const reportBits = new Map<string, number>();
  let globals = { usagePage: 0, logicalMinimum: 0, reportId: 0, size: 0, count: 0 };
  const pushedGlobals: typeof globals[] = [];
  let declared: DeclaredRange[] = [];
  let usageMinimum = 0;

  for (const { tag, value, length } of itemsOf(bytes)) {
    switch (tag) {
      case TAG.input:
      case TAG.output: {
        const direction = tag === TAG.input ? "input" : "output";
        const { usagePage, logicalMinimum, reportId, size, count } = globals;
        const offset = reportBits.get(direction + reportId) ?? 0;
        // A value of size 0 counts as one bit, so that the number of values is limited too.
        const isTooLarge = offset + Math.max(1, size) * count > MAX_REPORT_BITS;
        if (isTooLarge || reportId > MAX_REPORT_ID) return fields;
        reportBits.set(direction + reportId, offset + size * count);
        const variable = (value & VARIABLE_FLAG) !== 0;
        const isPadding = (value & CONSTANT_FLAG) !== 0;
        const usages = isPadding ? [] : resolvePages(declared, usagePage);
        fields.push({ direction, reportId, offset, size, count, variable, logicalMinimum, usages });
        break;
      }
      case TAG.usage:
      case TAG.usageMaximum: {
        const extended = length === 4;
        const page = extended ? value >>> 16 : globals.usagePage;
        const last = value & 0xffff;
        declared.push({ page, extended, first: tag === TAG.usage ? last : usageMinimum, last });
        break;
      }
      case TAG.usageMinimum:
        usageMinimum = value & 0xffff;
        break;
      case TAG.usagePage:
        globals.usagePage = value & 0xffff;
        break;
      case TAG.logicalMinimum:
        globals.logicalMinimum = value;
        break;
      case TAG.reportId:
        globals.reportId = value;
        break;
      case TAG.reportSize:
        globals.size = value;
        break;
      case TAG.reportCount:
        globals.count = value;
        break;
      case TAG.push:
        pushedGlobals.push({ ...globals });
        break;
      case TAG.pop:
        globals = pushedGlobals.pop() ?? globals;
        break;
    }
    // Usages are local items, which apply only to the next main item.
    if ((tag & TYPE_MASK) === MAIN_TYPE) declared = [];
  }
  return fields;
}

/** Returns the usage at `index` among a field's usages, using a binary search of its ranges. */
export function usageAt({ usages }: ReportField, index: number): number | undefined {
  let low = 0;
  let high = usages.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    const range = usages[middle];
    const usage = range.first + index - range.index;
    if (usage < range.first) high = middle;
    else if (usage > range.last) low = middle + 1;
    else return usage;
  }
}

/**
 * Gives each range of a main item its final page. Section 6.2.2.8 says that the last page before
 * the item applies to all of its usages, but many devices mix pages in one item. We do as Linux
 * does: find the last range that was declared under `lastPage`. That range and the later ones get
 * `lastPage`, and earlier ranges keep their own page.
 */
function resolvePages(declared: DeclaredRange[], lastPage: number): UsageRange[] {
  const lastUse = declared.findLastIndex(({ page, extended }) => !extended && page === lastPage);
  let usageCount = 0;
  return declared.map(({ page, extended, first, last }, position) => {
    const keepsOwnPage = extended || position < lastUse;
    const base = (keepsOwnPage ? page : lastPage) * USAGES_PER_PAGE;
    const range = { first: base + first, last: base + Math.max(first, last), index: usageCount };
    usageCount += range.last - range.first + 1;
    return range;
  });
}

/** Splits a descriptor into items. Skips long items, and a last item that is truncated. */
function* itemsOf(bytes: Uint8Array): Iterable<Item> {
  let offset = 0;
  while (offset < bytes.length) {
    const prefix = bytes[offset++];
    const isLong = prefix === LONG_ITEM_PREFIX;
    // A long item has one byte for the length of its data and one for its tag.
    const length = isLong ? 2 + bytes[offset] : DATA_LENGTHS[prefix & SIZE_MASK];
    const data = bytes.subarray(offset, offset + length);
    // The lowest byte comes first.
    const value = data.reduceRight((sum, byte) => sum * 256 + byte, 0);
    offset += length;
    if (offset <= bytes.length && !isLong) yield { tag: prefix & TAG_MASK, value, length };
  }
}
