import { ColumnReader } from "../../../../plugins/stats-tally/csv/column_reader.ts";

/** The values and notes of a text or of bytes, which arrive `step` at a time. */
export function read(input, options, step = Infinity) {
  return Promise.try(() => {
    const reader = new ColumnReader(
      { formatOption: (name, value) => `${name}=${value}`, ...options },
      () => ({
        rows: [],
        add(...row) {
          this.rows.push(row);
        },
      }),
    );
    const bytes = typeof input === "string" ? new TextEncoder().encode(input) : input;
    for (let at = 0; at < bytes.length; at += step) reader.write(bytes.subarray(at, at + step));
    const { sink: { rows }, notes } = reader.end();
    const paired = (options?.weights ?? options?.timestamps) &&
      { paired: rows.map((row) => row[1]) };
    return { values: rows.map(([value]) => value), ...paired, notes };
  });
}
