import { type Device, type PluginStatus, VERSION } from "../../core/mod.ts";
import type { Summary } from "./summary.ts";

const PLUGIN_STATES = ["running", "stopped", "failed"];

/** One line of the output. `suffix` is appended to the name of the metric. */
type Sample = [labels: Record<string, string>, value: unknown, suffix?: string];

/** The state of the service, for the metrics that are not about tallies. */
export interface Health {
  plugins: Pick<PluginStatus, "id" | "state">[];
  devices: Device[];
  events: Record<string, number>;
  uptimeSeconds: number;
  memory: Deno.MemoryUsage;
}

/** Formats the tallies and the service's health in Prometheus's text format, version 0.0.4. */
export function formatMetrics(summaries: Summary[], health: Health): string {
  const samplesOf = (statistic: string): Sample[] =>
    summaries.filter((summary) => statistic in summary)
      .map((summary) => [{ name: summary.name }, summary[statistic]]);
  const plain = summaries.filter(({ kind }) => kind === "plain")
    .flatMap(({ name, quantiles, sum, n }): Sample[] => [
      ...Object.entries(quantiles).map(([quantile, value]): Sample => [{ name, quantile }, value]),
      [{ name }, sum, "_sum"],
      [{ name }, n, "_count"],
    ]);
  const plugins = health.plugins.flatMap(({ id, state: actual }) =>
    PLUGIN_STATES.map((state): Sample => [{ plugin: id, state }, state === actual])
  );
  const devices = health.devices
    .map(({ id, driver, state }): Sample => [{ device: id, driver }, state === "connected"]);
  const counts = Object.entries(health.events).map(([type, count]): Sample => [{ type }, count]);
  const { rss, heapUsed } = health.memory;

  return [
    formatFamily("tally", "summary", "The values of a plain tally.", plain),
    formatFamily("tally_mean", "gauge", "A tally's mean.", samplesOf("mean")),
    formatFamily(
      "tally_stddev",
      "gauge",
      "A tally's sample standard deviation.",
      samplesOf("stDev"),
    ),
    formatFamily("tally_min", "gauge", "A tally's least value.", samplesOf("min")),
    formatFamily("tally_max", "gauge", "A tally's greatest value.", samplesOf("max")),
    formatFamily(
      "tally_weight",
      "gauge",
      "A weighted tally's sum of weights.",
      samplesOf("sumOfWeights"),
    ),
    formatFamily(
      "tally_integral",
      "gauge",
      "A tally's sum of values times weights.",
      samplesOf("weightedSum"),
    ),
    formatFamily("events_total", "counter", "Events on the bus.", counts),
    formatFamily("plugin_state", "gauge", "1 for the state that a plugin is in.", plugins),
    formatFamily(
      "device_up",
      "gauge",
      "1 for a device that works, 0 for one that does not.",
      devices,
    ),
    formatFamily("build_info", "gauge", "The version.", [[{ version: VERSION }, 1]]),
    formatFamily("uptime_seconds", "gauge", "Time since the start.", [[{}, health.uptimeSeconds]]),
    formatFamily("resident_memory_bytes", "gauge", "Memory of the process.", [[{}, rss]]),
    formatFamily("heap_used_bytes", "gauge", "JavaScript heap in use.", [[{}, heapUsed]]),
  ].join("");
}

function formatFamily(name: string, type: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value, suffix = ""]) =>
    `blinkbus_${name}${suffix}${formatLabels(labels)} ${formatValue(Number(value))}\n`
  );
  return `# HELP blinkbus_${name} ${help}\n# TYPE blinkbus_${name} ${type}\n${lines.join("")}`;
}

function formatLabels(labels: Record<string, string>): string {
  const pairs = Object.entries(labels).map(([label, text]) => {
    const escaped = text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n");
    return `${label}="${escaped}"`;
  });
  return pairs.length > 0 ? `{${pairs.join(",")}}` : "";
}

function formatValue(value: number): string {
  if (value === Infinity) return "+Inf";
  return value === -Infinity ? "-Inf" : String(value);
}
