import { quote } from "../../../core/mod.ts";
import { lineError } from "./errors.ts";
import type { Layout } from "./layout.ts";
import { isKnownUnit } from "./numbers.ts";
import type { Row } from "./rows.ts";

const UNIT_HEADING = /^(units?|uom|einheit|unité|unidad)$/i;
const CURRENCY_HEADING = /^(currency|ccy|währung|devise|moneda|valuta)$/i;
/**
 * Normalizing takes quadratic time on a run of combining marks, so longer cells stay as they are.
 */
const MAX_NORMALIZED_LENGTH = 400;

/** A column that says what the values measure. */
interface QuantityColumn {
  index: number;
  /** Whether a cell names a quantity. Other cells are ignored. */
  namesQuantity(cell: string): boolean;
  fix: string;
  /** The first quantity that was named. */
  first?: string;
}

/**
 * Checks that all rows measure the same thing, if a column names their unit, currency or sensor.
 */
export class QuantityCheck {
  #columns: QuantityColumn[];

  constructor({ header, column = NaN }: Layout) {
    this.#columns = (header?.cells ?? [])
      .flatMap((heading, index) => quantityColumn(heading, index, column) ?? []);
  }

  /** Remembers the first quantity that each column names, and throws if a later row differs. */
  check({ cells, line, usedWidth }: Row): void {
    for (const column of this.#columns) {
      if (column.index >= usedWidth) break;
      const cell = cells[column.index];
      if (cell === column.first || !column.namesQuantity(cell)) continue;
      column.first ??= cell;
      if (normalize(cell) === normalize(column.first)) continue;
      throw lineError(line, {
        code: "csv-mixed-quantities",
        cause: `${quote(cell)} follows ${quote(column.first)}, but a tally measures one quantity.`,
        fix: column.fix,
      });
    }
  }
}

function quantityColumn(
  heading: string,
  index: number,
  valueColumn: number,
): QuantityColumn | undefined {
  // Home Assistant exports the histories of several entities one after the other.
  if (heading === "entity_id") {
    return { index, namesQuantity: Boolean, fix: "Export one entity at a time." };
  }
  const fix = "Convert the numbers to one unit, or remove that column if it is unrelated to them.";
  if (CURRENCY_HEADING.test(heading) && Math.abs(index - valueColumn) === 1) {
    return { index, namesQuantity: Boolean, fix };
  }
  if (UNIT_HEADING.test(heading) && index === valueColumn + 1) {
    // Below the heading "unit", A and B are more likely apartments than amperes and bytes.
    return { index, namesQuantity: (cell) => isKnownUnit(cell) && !/^[AB]$/.test(cell), fix };
  }
}

/** Makes currency codes upper case. Units keep their case, because mW is not MW. */
function normalize(cell: string): string {
  if (cell.length > MAX_NORMALIZED_LENGTH) return cell;
  return cell.normalize("NFKC").replace(
    /^([a-z]{3})\.?$/i,
    (text, code) => isKnownUnit(text) ? text : code.toUpperCase(),
  );
}
