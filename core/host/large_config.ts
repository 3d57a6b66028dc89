import type * as z from "zod";
import type { Jobs } from "../jobs/jobs.ts";
import { yieldToInput } from "../util/slices.ts";
import { type CheckedConfig, type ConfigChange, ConfigSchema } from "./config.ts";

/** The maximum number of characters of JSON that are checked on the main thread. */
const SMALL_CHARACTERS = 16 << 10;

/** The schema of a config that can be so large that checking it would hold up a key. */
export class LargeConfigSchema extends ConfigSchema {
  #url: string;
  #jobs: Jobs;
  /** The last large config with its JSON, which the next change would have to serialise again. */
  #lastChecked: { config: unknown; json: string } | undefined;

  /** The module at `url` exports the same schema as `configSchema`. */
  constructor(schema: z.ZodType, url: string, jobs: Jobs) {
    super(schema);
    this.#url = url;
    this.#jobs = jobs;
  }

  /** Each copy of a large config takes a few milliseconds, so keys are handled between copies. */
  override async change(config: unknown, change: ConfigChange): Promise<CheckedConfig> {
    await yieldToInput();
    const configJson = this.#lastChecked?.config === config
      ? this.#lastChecked!.json
      : JSON.stringify(config);
    await yieldToInput();
    const changeJson = JSON.stringify(change);
    if (configJson.length + changeJson.length <= SMALL_CHARACTERS) {
      return await super.change(config, change);
    }
    await yieldToInput();
    using job = this.#jobs.open<Checker>(import.meta.resolve("./large_config.ts"));
    const { json, maskedJson } = await job.call("change", this.#url, configJson, changeJson);
    await yieldToInput();
    const changed = JSON.parse(json);
    this.lastValid = changed;
    await yieldToInput();
    const masked = maskedJson === json ? changed : JSON.parse(maskedJson);
    await yieldToInput();
    this.#lastChecked = { config: changed, json };
    return { config: changed, masked, json, isChanged: json !== configJson };
  }
}

/** The part that runs in a worker. It takes and returns JSON, which is quicker to copy. */
export default class Checker {
  async change(
    url: string,
    configJson: string,
    changeJson: string,
  ): Promise<{ json: string; maskedJson: string }> {
    const schema = new ConfigSchema((await import(url)).configSchema);
    const { json, masked } = await schema.change(JSON.parse(configJson), JSON.parse(changeJson));
    return { json, maskedJson: JSON.stringify(masked) };
  }
}
