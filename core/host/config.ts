import * as z from "zod";
import { mergePatch } from "../util/json.ts";
import { validate } from "../util/validate.ts";
import { keepSecrets } from "./keep_secrets.ts";
import { SecretLayout } from "./secrets.ts";

/** What a client sends to change a config. */
export interface ConfigChange {
  body: unknown;
  /** Whether `body` is the whole config. Otherwise it is a JSON merge patch. */
  replace: boolean;
}

/** A changed config that has passed its schema. */
export interface CheckedConfig {
  config: unknown;
  /** The config without its secrets. */
  masked: unknown;
  /** The config as JSON. */
  json: string;
  /** Whether it differs from the config before the change. */
  isChanged: boolean;
}

/** Validates, changes and masks one plugin's configs, according to its schema. */
export class ConfigSchema {
  #schema: z.ZodType;
  #json: Record<string, unknown> | undefined;
  #layout: SecretLayout | undefined;
  /** The config that last passed the schema. Starting a plugin need not parse it again. */
  protected lastValid: unknown;

  constructor(schema: z.ZodType) {
    this.#schema = schema;
  }

  /** The JSON Schema from which the dashboard makes a form, and which marks the secrets. */
  get json(): Record<string, unknown> {
    this.#json ??= inputSchemaOf(this.#schema);
    return this.#json;
  }

  /** Returns `config` with its defaults filled in, or throws a 422. */
  parse(config: unknown): unknown {
    if (config !== undefined && config === this.lastValid) return config;
    return validate(this.#schema, config, { mask: (input) => this.mask(input) });
  }

  /**
   * Returns `config` with its defaults filled in. An invalid one is returned unchanged, so that the
   * user can correct it.
   */
  withDefaults(config: unknown): unknown {
    this.lastValid = this.#schema.safeParse(config).data;
    return this.lastValid ?? config;
  }

  /** Applies a change to `current`, and keeps the secrets that it masks. Throws a 422 if invalid. */
  async change(current: unknown, { body, replace }: ConfigChange): Promise<CheckedConfig> {
    const sent = replace ? body : mergePatch(current, body);
    const config = await this.check(keepSecrets(sent, current, this.#secrets));
    const json = JSON.stringify(config);
    return { config, masked: this.mask(config), json, isChanged: json !== JSON.stringify(current) };
  }

  /** Returns `config` with its secrets masked. */
  mask(config: unknown): unknown {
    return this.#secrets.mask(config);
  }

  /** Validates a changed config. For a sandboxed plugin, this returns a promise. */
  protected check(config: unknown): unknown {
    return this.parse(config);
  }

  get #secrets(): SecretLayout {
    this.#layout ??= new SecretLayout([this.json]);
    return this.#layout;
  }
}

/** How many levels of a recursive schema are expanded. Anything deeper is treated as secret. */
const MAX_RECURSION = 4;

/**
 * Returns the JSON Schema of the input that `schema` accepts. References are expanded, so that
 * every secret is found.
 */
export function inputSchemaOf(schema: z.ZodType): Record<string, unknown> {
  const { $defs = {}, ...root } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const text = JSON.stringify([root, $defs]);
  if (!text.includes('"$ref"')) return root;
  const expand = (node: unknown, expanding: string[]): Record<string, unknown> =>
    JSON.parse(JSON.stringify(node), (_, value) => {
      if (typeof value?.$ref !== "string") return value;
      const { $ref, ...rest } = value;
      if (expanding.length >= MAX_RECURSION) return { ...rest, secret: text.includes('"secret":') };
      return { ...expand($defs[$ref.split("/").at(-1)] ?? root, [...expanding, $ref]), ...rest };
    });
  return expand(root, []);
}
