import { Problem, quote } from "../../core/mod.ts";
import { Collector, FIRST_VALUES, kindFor } from "./collector.ts";
import type { Layout } from "./csv/layout.ts";
import type { ColumnOptions, TableQuery } from "./csv/options.ts";
import { ColumnReader } from "./csv/read_column.ts";
import type { Part } from "./part.ts";
import type { Preview } from "./routes.ts";

const SHOWN_COLUMNS = 12;
const SHOWN_CHARACTERS = 40;

/** Tallies a body of CSV or bare numbers. */
export function tallyText(body: Uint8Array, contentType: string, query: TableQuery): Part {
  const kind = kindFor(query);
  const options: ColumnOptions = {
    delimiter: /tab-separated/i.test(contentType) ? "tab" : undefined,
    header: /header="?absent/i.test(contentType) ? "none" : undefined,
    ...query,
    charset: charsetOf(contentType),
    spell: (name, value) => `?${name}=${value}`,
  };
  const reader = new ColumnReader(options, () => new Collector(kind));
  reader.write(body);
  const { sink: { tally, count, start, first, latest }, notes, layout } = reader.end();
  const shown = { values: first, table: show(layout, query) };
  return {
    kind,
    state: tally.toJSON(),
    count,
    first: [[start!], [first[0]]],
    latest,
    notes,
    shown,
  };
}

function charsetOf(contentType: string): string | undefined {
  const label = /charset="?([^\s";]+)/i.exec(contentType)?.[1];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    throw new Problem(415, `The charset ${quote(label)} is unknown. Send the text in UTF-8.`);
  }
}

function show(layout: Layout, { timestamps }: TableQuery): Preview["table"] {
  const { delimiter, header, body, width, column, paired } = layout;
  const pairing = timestamps === undefined ? "weights" as const : "timestamps" as const;
  const short = (cell = ""): string =>
    cell.length > SHOWN_CHARACTERS ? `${cell.slice(0, SHOWN_CHARACTERS - 1)}…` : cell;
  const columns = [...Array(width).keys()]
    .filter((index) => index < SHOWN_COLUMNS || index === column || index === paired)
    .map((index) => ({
      heading: short(header?.cells[index]) || String(index + 1),
      role: index === (column ?? index)
        ? "values" as const
        : index === paired
        ? pairing
        : undefined,
      cells: body.slice(0, FIRST_VALUES).map(({ cells }) => short(cells[index])),
    }));
  return { delimiter, header: header?.line, columns };
}
