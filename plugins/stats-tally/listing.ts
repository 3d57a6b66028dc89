import { writeCsv } from "./csv/write.ts";
import { type Health, metrics } from "./metrics.ts";
import { tableOf } from "./stats/report.ts";
import type { Summary } from "./summary.ts";

type Bytes = Uint8Array<ArrayBuffer>;

/** Writes out the summaries of all tallies, in the worker. */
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
    return encode(`${tableOf(rows)}\n`);
  }

  metrics(health: Health): Bytes {
    return encode(metrics(this.#summaries, health));
  }
}

function encode(text: string): Bytes {
  return new TextEncoder().encode(text);
}
