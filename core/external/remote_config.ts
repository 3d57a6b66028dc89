import * as z from "zod";
import { type CheckedConfig, type ConfigChange, ConfigSchema } from "../host/config.ts";
import { isObject } from "../util/json.ts";
import { validate } from "../util/validate.ts";
import { type Description, withinLimit } from "./description.ts";

const checked = z.record(z.string(), z.unknown());

/** A config whose schema stays in the sandbox, where a slow pattern holds up nothing else. */
export class RemoteConfig extends ConfigSchema {
  #description: Description;
  #check: (config: unknown) => Promise<unknown>;

  /** `check` has the plugin parse a config. */
  constructor(description: Description, check: (config: unknown) => Promise<unknown>) {
    super(z.unknown());
    this.#description = description;
    this.#check = check;
  }

  override get json(): Record<string, unknown> {
    return this.#description.config;
  }

  /** Leaves out fields that an edit has removed: no form could mend them, and one may be secret. */
  override fill(config: unknown): unknown {
    const kept = Object.entries(isObject(config) ? config : {})
      .filter(([name]) => Object.hasOwn(this.json.properties ?? {}, name));
    return { ...this.#description.defaults, ...Object.fromEntries(kept) };
  }

  override change(current: unknown, change: ConfigChange): Promise<CheckedConfig> {
    withinLimit("config", change.body);
    return super.change(current, change);
  }

  protected override async check(config: unknown): Promise<unknown> {
    const parsed = await this.#check(withinLimit("config", config));
    return validate(checked, withinLimit("config", parsed));
  }
}
