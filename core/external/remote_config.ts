import * as z from "zod";
import { type CheckedConfig, type ConfigChange, ConfigSchema } from "../host/config.ts";
import { isObject } from "../util/json.ts";
import { validate } from "../util/validate.ts";
import { type PluginDescription, requireWithinSizeLimit } from "./description.ts";

const anyObject = z.record(z.string(), z.unknown());

/**
 * The config schema of an external plugin. The real schema is evaluated only in a sandbox, where a
 * slow regular expression cannot block the service.
 */
export class RemoteConfig extends ConfigSchema {
  #description: PluginDescription;
  #parseInSandbox: (config: unknown) => Promise<unknown>;

  constructor(
    description: PluginDescription,
    parseInSandbox: (config: unknown) => Promise<unknown>,
  ) {
    super(z.unknown());
    this.#description = description;
    this.#parseInSandbox = parseInSandbox;
  }

  override get json(): Record<string, unknown> {
    return this.#description.config;
  }

  /**
   * Adds the defaults, and omits stored fields that the plugin's schema no longer has. The form
   * could not remove such a field, and a former secret would no longer be masked.
   */
  override withDefaults(config: unknown): unknown {
    const knownFields = Object.entries(isObject(config) ? config : {})
      .filter(([name]) => Object.hasOwn(this.json.properties ?? {}, name));
    return { ...this.#description.defaults, ...Object.fromEntries(knownFields) };
  }

  override change(current: unknown, change: ConfigChange): Promise<CheckedConfig> {
    requireWithinSizeLimit("config", change.body);
    return super.change(current, change);
  }

  protected override async check(config: unknown): Promise<unknown> {
    requireWithinSizeLimit("config", config);
    const parsed = await this.#parseInSandbox(config);
    requireWithinSizeLimit("config", parsed);
    return validate(anyObject, parsed);
  }
}
