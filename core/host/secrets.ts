/** Finds the secrets in a config by its JSON Schema, and masks them. @module */

import { MASK, maskUrl } from "../util/mask.ts";

/** The keywords of a JSON Schema that lead to secrets. */
export interface SecretSchema {
  /** `true` masks the whole value. `"url"` masks only the possible credentials in a URL. */
  secret?: boolean | "url";
  type?: unknown;
  properties?: Record<string, SecretSchema>;
  additionalProperties?: SecretSchema | boolean;
  items?: SecretSchema | boolean;
  prefixItems?: SecretSchema[];
  anyOf?: SecretSchema[];
  oneOf?: SecretSchema[];
  allOf?: SecretSchema[];
}

// Cache keys for `child`. All indexes outside a tuple share one layout, and so do all names that
// the schemas do not list.
const OTHER_ITEMS = Symbol("any other index");
const OTHER_NAMES = Symbol("any other name");

/** Tells where the secrets lie in a value that one or more schemas describe. */
export class SecretLayout {
  /** Whether the schemas mark nothing as secret, at any depth. */
  readonly isPublic: boolean;
  /** Whether the whole value is one secret. */
  readonly isSecret: boolean;
  #schemas: SecretSchema[];
  #isUrl: boolean;
  #allowsText: boolean;
  #fields: Set<string>;
  #tupleLength: number;
  #children = new Map<string | number | symbol, SecretLayout>();

  constructor(schemas: SecretSchema[]) {
    const all = schemas.filter(hasSecrets).flatMap(branchesOf);
    this.#schemas = all;
    this.isPublic = all.length === 0;
    this.isSecret = all.some(({ secret }) => secret === true);
    this.#isUrl = all.some(({ secret }) => secret === "url");
    this.#allowsText = all.some(({ type }) => type === "string");
    this.#fields = new Set(all.flatMap(({ properties = {} }) => Object.keys(properties)));
    this.#tupleLength = Math.max(0, ...all.map(({ prefixItems = [] }) => prefixItems.length));
  }

  /**
   * Whether the schemas list `key` as a property or a tuple position. This is false for a name that
   * the user chose, and for an index in an ordinary array.
   */
  isField(key: string | number): boolean {
    return typeof key === "number" ? key < this.#tupleLength : this.#fields.has(key);
  }

  /**
   * Whether a string in this place must be masked. That applies to a secret, to a URL that may
   * contain one, and to a string where the schemas expect an object or array with secrets.
   */
  get hidesText(): boolean {
    return !this.isPublic && (this.isSecret || this.#isUrl || !this.#allowsText);
  }

  /**
   * Returns the layout of a member. A member that the schemas do not describe is treated as a
   * secret, because it could be a secret under a misspelled name.
   */
  child(key: string | number): SecretLayout {
    const others = typeof key === "number" ? OTHER_ITEMS : OTHER_NAMES;
    return this.#children.getOrInsertComputed(this.isField(key) ? key : others, () => {
      const described = this.#schemas.flatMap((schema) => childOf(schema, key));
      return new SecretLayout(described.length > 0 ? described : [{ secret: true }]);
    });
  }

  /** Returns `value` with a mask in place of each secret. */
  mask(value: unknown): unknown {
    if (!value || this.isPublic) return value;
    if (this.isSecret) return MASK;
    if (typeof value === "string" && this.hidesText) return this.#isUrl ? maskUrl(value) : MASK;
    if (typeof value !== "object") return value;
    if (Array.isArray(value)) return value.map((item, index) => this.child(index).mask(item));
    return Object.fromEntries(
      Object.entries(value).map(([key, member]) => [key, this.child(key).mask(member)]),
    );
  }
}

function childOf(schema: SecretSchema, key: string | number): SecretSchema[] {
  const { properties = {}, additionalProperties, prefixItems = [], items } = schema;
  let child: SecretSchema | boolean | undefined;
  if (typeof key === "number") child = prefixItems[key] ?? items;
  else child = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;

  return typeof child === "object" ? [child] : [];
}

/**
 * Returns a schema and all branches of its unions. Treating a value as every branch at once may
 * mask too much, but never too little.
 */
function branchesOf(schema: SecretSchema): SecretSchema[] {
  const { anyOf = [], oneOf = [], allOf = [] } = schema;
  return [schema, ...[...anyOf, ...oneOf, ...allOf].flatMap(branchesOf)];
}

function hasSecrets(schema: SecretSchema): boolean {
  return /"secret":(true|"url")/.test(JSON.stringify(schema));
}
