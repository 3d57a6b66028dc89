import { writeCsv } from "./csv/write.ts";
import { formatMetrics, type Health } from "./metrics.ts";
import { formatTable } from "./stats/report.ts";
import type { Summary } from "./summary.ts";

type Bytes = Uint8Array<ArrayBuffer>;

/** The job that formats the summaries of all tallies. Call `add`, then a method such as `csv`. */
export default class Listing {
  #summaries: Summary[] = [];

  add(summaries: Summary[]): void {
    this.#summaries.push(...summaries);
  }

  json(): Bytes {
    return encode(JSON.stringify(this.#summaries));
  }

  csv(): Bytes {
    return encode(writeCsv(this.#summaries));
  }

  text(): Bytes {
    const rows = this.#summaries.map(({ name, n, mean, stDev, min, quantiles, max }) => (
      { name, figures: [n, mean, stDev, min, quantiles[0.5], max] }
    ));
    return encode(`${formatTable(rows)}\n`);
  }

  metrics(health: Health): Bytes {
    return encode(formatMetrics(this.#summaries, health));
  }
}

function encode(text: string): Bytes {
  return new TextEncoder().encode(text);
}
