import type * as z from "zod";
import type { Jobs } from "../jobs/jobs.ts";
import { ConfigSchema } from "./config.ts";

/** The most characters of JSON that are checked on the keys' thread. */
const SMALL_CHARACTERS = 16 << 10;

/** The schema of a config that can be so large that checking it would hold up a key. */
export class LargeConfigSchema extends ConfigSchema {
  #url: string;
  #jobs: Jobs;

  /** The module at `url` exports the same schema as `configSchema`. */
  constructor(schema: z.ZodType, url: string, jobs: Jobs) {
    super(schema);
    this.#url = url;
    this.#jobs = jobs;
  }

  protected override async check(config: unknown): Promise<unknown> {
    if ((JSON.stringify(config) ?? "").length <= SMALL_CHARACTERS) return this.parse(config);
    using job = this.#jobs.open<Checker>(import.meta.resolve("./large_config.ts"));
    return await job.call("parse", this.#url, config);
  }
}

/** Its part in the worker. */
export default class Checker {
  async parse(url: string, config: unknown): Promise<unknown> {
    return new ConfigSchema((await import(url)).configSchema).parse(config);
  }
}
