import { Problem, quote } from "../../core/mod.ts";
import { Collector, kindFor, PREVIEW_VALUES } from "./collector.ts";
import type { Layout } from "./csv/layout.ts";
import type { ColumnOptions, TableQuery } from "./csv/options.ts";
import { asQueryParameter } from "./csv/phrase.ts";
import { ColumnReader } from "./csv/column_reader.ts";
import type { PartialTally } from "./partial_tally.ts";
import type { Preview } from "./routes.ts";

const PREVIEW_COLUMNS = 12;
const PREVIEW_CELL_CHARACTERS = 40;

/** Tallies a body of CSV or bare numbers. */
export function tallyText(body: Uint8Array, contentType: string, query: TableQuery): PartialTally {
  const kind = kindFor(query);
  const options: ColumnOptions = {
    delimiter: /tab-separated/i.test(contentType) ? "tab" : undefined,
    header: /header="?absent/i.test(contentType) ? "none" : undefined,
    ...query,
    charset: charsetOf(contentType),
    formatOption: asQueryParameter,
  };
  const reader = new ColumnReader(options, () => new Collector(kind));
  reader.write(body);
  const { sink, notePhrases, layout } = reader.end();
  const { tally, count, firstTimestamp, firstValues, latest } = sink;
  return {
    kind,
    state: tally.toJSON(),
    count,
    first: [[firstTimestamp!], [firstValues[0]]],
    latest,
    notes: notePhrases,
    preview: { values: firstValues, table: previewTable(layout, query) },
  };
}

function charsetOf(contentType: string): string | undefined {
  const label = /charset="?([^\s";]+)/i.exec(contentType)?.[1];
  try {
    return label && new TextDecoder(label).encoding;
  } catch {
    throw new Problem(415, {
      code: "unknown-charset",
      cause: `The charset ${quote(label)} is unknown.`,
      fix: "Send the text in UTF-8.",
    });
  }
}

/** Returns the first cells of the first columns, and of the columns that are read. */
function previewTable(layout: Layout, { timestamps }: TableQuery): Preview["table"] {
  const { delimiter, header, body, width, column, paired } = layout;
  const roleOf = (index: number): "values" | "weights" | "timestamps" | undefined => {
    if (column === undefined || index === column) return "values";
    if (index === paired) return timestamps === undefined ? "weights" : "timestamps";
  };
  const truncate = (cell = ""): string =>
    cell.length > PREVIEW_CELL_CHARACTERS ? `${cell.slice(0, PREVIEW_CELL_CHARACTERS - 1)}…` : cell;
  const columns = [...Array(width).keys()]
    .filter((index) => index < PREVIEW_COLUMNS || index === column || index === paired)
    .map((index) => ({
      heading: truncate(header?.cells[index]) || String(index + 1),
      role: roleOf(index),
      cells: body.slice(0, PREVIEW_VALUES).map(({ cells }) => truncate(cells[index])),
    }));
  return { delimiter, header: header?.line, columns };
}
