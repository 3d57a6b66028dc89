import { type Device, type PluginStatus, VERSION } from "../../core/mod.ts";
import type { Summary } from "./summary.ts";

type Sample = [labels: Record<string, string>, value: unknown, suffix?: string];

/** How the service is doing. */
export interface Health {
  plugins: Pick<PluginStatus, "id" | "state">[];
  devices: Device[];
  events: Record<string, number>;
  uptimeSeconds: number;
  memory: Deno.MemoryUsage;
}

/** The tallies and the service's health in Prometheus's text format, version 0.0.4. */
export function metrics(summaries: Summary[], health: Health): string {
  const each = (statistic: string): Sample[] =>
    summaries.filter((summary) => statistic in summary)
      .map((summary) => [{ name: summary.name }, summary[statistic]]);
  const plain = summaries.filter(({ kind }) => kind === "plain")
    .flatMap(({ name, quantiles, sum, n }): Sample[] => [
      ...Object.entries(quantiles).map(([quantile, value]): Sample => [{ name, quantile }, value]),
      [{ name }, sum, "_sum"],
      [{ name }, n, "_count"],
    ]);
  const plugins = health.plugins.flatMap(({ id, state: actual }) =>
    ["running", "stopped", "failed"].map((
      state,
    ): Sample => [{ plugin: id, state }, state === actual])
  );
  const devices = health.devices
    .map(({ id, driver, state }): Sample => [{ device: id, driver }, state === "connected"]);
  const counts = Object.entries(health.events).map(([type, count]): Sample => [{ type }, count]);
  const { rss, heapUsed } = health.memory;

  return [
    family("tally", "summary", "The values of a plain tally.", plain),
    family("tally_mean", "gauge", "A tally's mean.", each("mean")),
    family("tally_stddev", "gauge", "A tally's sample standard deviation.", each("stDev")),
    family("tally_min", "gauge", "A tally's least value.", each("min")),
    family("tally_max", "gauge", "A tally's greatest value.", each("max")),
    family("tally_weight", "gauge", "A weighted tally's sum of weights.", each("sumOfWeights")),
    family("tally_integral", "gauge", "Its sum of values times weights.", each("weightedSum")),
    family("events_total", "counter", "Events on the bus.", counts),
    family("plugin_state", "gauge", "1 for the state that a plugin is in.", plugins),
    family("device_up", "gauge", "1 for a device that works, 0 for one that does not.", devices),
    family("build_info", "gauge", "The version.", [[{ version: VERSION }, 1]]),
    family("uptime_seconds", "gauge", "Time since the start.", [[{}, health.uptimeSeconds]]),
    family("resident_memory_bytes", "gauge", "Memory of the process.", [[{}, rss]]),
    family("heap_used_bytes", "gauge", "JavaScript heap in use.", [[{}, heapUsed]]),
  ].join("");
}

function family(name: string, type: string, help: string, samples: Sample[]): string {
  const lines = samples.map(([labels, value, suffix = ""]) => {
    const pairs = Object.entries(labels)
      .map(([label, text]) =>
        `${label}="${text.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n")}"`
      );
    const figure = String(Number(value)).replace(/^Infinity/, "+Inf").replace("Infinity", "Inf");
    return `blinkbus_${name}${suffix}${pairs.length > 0 ? `{${pairs}}` : ""} ${figure}\n`;
  });
  return `# HELP blinkbus_${name} ${help}\n# TYPE blinkbus_${name} ${type}\n${lines.join("")}`;
}
