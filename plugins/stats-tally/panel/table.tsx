import type { VNode } from "preact";
import { Scroller } from "../../../core/panel/mod.ts";
import type { Summary } from "../summary.ts";
import { formatNumber } from "./format.ts";

const COLUMNS: Record<string, (tally: Summary) => unknown> = {
  "Count": ({ n }) => n,
  "Mean": ({ mean }) => mean,
  "St. dev.": ({ stDev }) => stDev,
  "Min": ({ min }) => min,
  "Median": ({ quantiles }) => quantiles[0.5],
  "p99": ({ quantiles }) => quantiles[0.99],
  "Max": ({ max }) => max,
};

interface TableProps {
  tallies: Summary[];
  selectedName: string | undefined;
  onSelect(name: string): void;
}

/** Shows a row for each tally. Clicking a row selects that tally for the detailed view. */
export function TallyTable({ tallies, selectedName, onSelect }: TableProps): VNode {
  return (
    <Scroller label="Tallies">
      <table class="tally-table">
        <thead>
          <tr>
            <th>Name</th>
            {Object.keys(COLUMNS).map((heading) => <th key={heading}>{heading}</th>)}
          </tr>
        </thead>
        <tbody>
          {tallies.map((tally) => (
            <tr key={tally.name} onClick={() => onSelect(tally.name)}>
              <th scope="row">
                <button type="button" aria-pressed={tally.name === selectedName}>
                  {tally.name}
                </button>
                {tally.unit && <span class="muted">{tally.unit}</span>}
              </th>
              {Object.entries(COLUMNS).map(([heading, statisticOf]) => (
                <td key={heading}>{formatNumber(statisticOf(tally))}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </Scroller>
  );
}
