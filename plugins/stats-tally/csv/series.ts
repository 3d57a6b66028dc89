import { quote } from "../../../core/mod.ts";
import type { Layout } from "./layout.ts";
import { isUnit } from "./numbers.ts";
import { badLine } from "./options.ts";
import type { Row } from "./rows.ts";

const UNIT = /^(units?|uom|einheit|unité|unidad)$/i;
const CURRENCY = /^(currency|ccy|währung|devise|moneda|valuta)$/i;
/** Normalizing takes quadratic time on a run of combining marks, so longer cells stay as they are. */
const MAX_NORMALIZED = 400;

/** Holds a table to one quantity, where another column says what its numbers are. */
export class Series {
  #columns: { at: number; tells(cell: string): boolean; fix: string; first?: string }[];

  constructor({ header, column = NaN }: Layout) {
    this.#columns = (header?.cells ?? []).flatMap((heading, at) => {
      // Home Assistant writes the history of several entities one after the other.
      if (heading === "entity_id") {
        return { at, tells: Boolean, fix: "Export one entity at a time" };
      }
      const fix = "Convert the numbers to one unit, or remove that column if it is not theirs";
      if (CURRENCY.test(heading) && Math.abs(at - column) === 1) return { at, tells: Boolean, fix };
      // The units A and B are flats.
      const tells = (cell: string): boolean => isUnit(cell) && !/^[AB]$/.test(cell);
      return UNIT.test(heading) && at === column + 1 ? { at, tells, fix } : [];
    });
  }

  /** Throws if `row` is of another quantity than the rows before it. */
  check({ cells, line, reach }: Row): void {
    for (const column of this.#columns) {
      if (column.at >= reach) break;
      const cell = cells[column.at];
      if (cell === column.first || !column.tells(cell)) continue;
      column.first ??= cell;
      if (plain(cell) === plain(column.first)) continue;
      const cause = `${quote(cell)} follows ${quote(column.first)}, and a tally is of one quantity`;
      throw badLine(line, `${cause}. ${column.fix}.`);
    }
  }
}

/** A currency's code has no case, but mW is not MW. */
function plain(cell: string): string {
  if (cell.length > MAX_NORMALIZED) return cell;
  return cell.normalize("NFKC").replace(
    /^([a-z]{3})\.?$/i,
    (text, code) => isUnit(text) ? text : code.toUpperCase(),
  );
}
