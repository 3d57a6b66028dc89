import type { VNode } from "preact";
import { Scroller } from "../../../core/panel/mod.ts";
import type { Preview } from "../routes.ts";
import { formatNotes } from "./option_fields.tsx";
import { formatValueCount } from "./format.ts";

/** Shows how the first rows were split into cells, and the values that were read from them. */
export function PreviewTable({ preview }: { preview: Preview }): VNode {
  const { kind, count, values, table } = preview;
  const header = table?.header ? `header on line ${table.header}` : "no header";
  return (
    <section class="stack tally-preview" aria-label="Preview">
      <p>
        <strong>{formatValueCount(count)} for a {kind} tally</strong>
        {count > 0 && `: ${values.join(", ")}${count > values.length ? ", …" : ""}`}
      </p>
      {table && (
        <Scroller label="First rows">
          <table>
            <thead>
              <tr>
                {table.columns.map(({ heading, role }, index) => (
                  <th key={index} data-role={role}>
                    {heading} {role && <span class="badge">{role}</span>}
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {table.columns[0].cells.map((_, row) => (
                <tr key={row}>
                  {table.columns.map(({ cells, role }, index) => (
                    <td key={index} data-role={role}>{cells[row]}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </Scroller>
      )}
      {table && (
        <p class="muted">
          Delimiter: {table.delimiter}, {header}. {formatNotes(preview)}
        </p>
      )}
    </section>
  );
}
