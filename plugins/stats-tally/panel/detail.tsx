import type { VNode } from "preact";
import { api, Button, Card, ErrorText, useResource, useTask } from "../../../core/panel/mod.ts";
import type { Chart } from "../routes.ts";
import type { Summary } from "../summary.ts";
import { REFRESH_MS, tallyPath } from "./api_paths.ts";
import { formatNumber } from "./format.ts";
import { Plot } from "./plot.tsx";

/** Shows one tally's main statistics, its histogram and its trend. */
export function Detail({ tally, onChange }: { tally: Summary; onChange(): void }): VNode {
  const { name, description, unit, kind, n, exact, quantiles, confidenceInterval } = tally;
  const chart = useResource<Chart>(`${tallyPath(name)}/chart`, { everyMs: REFRESH_MS });
  const task = useTask();
  // Only a tally that is fed by events has a description. It can be reset, but not deleted.
  const isFedByEvents = Boolean(description);
  const confirmAndRequest = (action: "Reset" | "Delete", method: string, path: string): void => {
    if (!confirm(`${action} "${name}"? Its values cannot be brought back.`)) return;
    task.run(async () => {
      await api(method, path);
      onChange();
      chart.reload();
    });
  };
  const resetTally = (): void => confirmAndRequest("Reset", "POST", `${tallyPath(name)}/reset`);
  const deleteTally = (): void => confirmAndRequest("Delete", "DELETE", tallyPath(name));
  const figures = {
    "Mean": tally.mean,
    "Median": quantiles[0.5],
    "p90": quantiles[0.9],
    "St. dev.": tally.stDev,
  };

  return (
    <Card
      title={description ?? name}
      tools={
        <>
          {kind !== "plain" && <span class="badge">{kind}</span>}
          <span class="badge">{exact ? "exact quantiles" : "quantiles within 1%"}</span>
          <Button onClick={resetTally}>Reset</Button>
          {!isFedByEvents && <Button icon="trash" onClick={deleteTally}>Delete</Button>}
        </>
      }
    >
      <ErrorText error={task.error} />
      <dl class="tally-figures">
        <div>
          <dt>Count</dt>
          <dd>{formatNumber(n)}</dd>
        </div>
        {Object.entries(figures).map(([label, value]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>{formatNumber(value)} {value !== null && <small>{unit}</small>}</dd>
          </div>
        ))}
        <div>
          <dt>95% interval of the mean</dt>
          <dd>{confidenceInterval?.map(formatNumber).join(" to ") ?? "–"}</dd>
        </div>
      </dl>
      {n > 0 && chart.data
        ? <Charts tally={tally} chart={chart.data} />
        : (
          <p class="empty tally-blank">
            {n === 0 && (name.startsWith("bus.key") ? "Type something." : "No values yet.")}
          </p>
        )}
    </Card>
  );
}

function Charts({ tally, chart }: { tally: Summary; chart: Chart }): VNode {
  const { start, width, bins } = chart.histogram;
  // Each point of the trend is the mean of `span` values, or of `span` seconds.
  const { span, points } = chart.trend;
  const edge = (index: number): number => start + index * width;
  const binUnit = tally.kind === "plain" ? "values" : "in weight";
  const spanUnit = tally.kind === "plain" ? "values" : "seconds";
  const pointsName = span === 1 ? "values" : `means of ${span} ${spanUnit}`;
  const describeBin = (index: number): string => {
    const range = `${formatNumber(edge(index))} to ${formatNumber(edge(index + 1))}`;
    return `${range}: ${formatNumber(bins[index])} ${binUnit}`;
  };
  return (
    <div class="columns tally-charts">
      <Plot
        title="Histogram"
        x={bins.map((_, index) => edge(index + 0.5))}
        y={bins}
        barWidth={width}
        caption={(index) =>
          index === undefined
            ? `from ${formatNumber(tally.min)} to ${formatNumber(tally.max)}`
            : describeBin(index)}
      />
      {points.length < 2
        ? (
          <p class="empty tally-blank">
            The trend shows after {2 * span} {span === 1 ? "values" : spanUnit}.
          </p>
        )
        : (
          <Plot
            title="Recent trend"
            x={[...points.keys()]}
            y={points}
            caption={(index) =>
              index === undefined
                ? `the last ${points.length} ${pointsName}`
                : formatNumber(points[index])}
          />
        )}
    </div>
  );
}
