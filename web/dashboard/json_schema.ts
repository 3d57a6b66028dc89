/** The parts of JSON Schema that the dashboard reads. */
export interface Schema {
  type?: string | string[];
  title?: string;
  description?: string;
  default?: unknown;
  const?: unknown;
  enum?: unknown[];
  format?: string;
  minimum?: number;
  maximum?: number;
  maxItems?: number;
  items?: Schema;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema | boolean;
  required?: string[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  /** The value is a secret. With `url`, only the parts of an address that may be credentials. */
  secret?: boolean | "url";
  /** False for a field that the plugin's panel edits, and the settings form leaves out. */
  form?: boolean;
  /** The heading under which the form folds it away. */
  section?: string;
  /** The form shows it only while each of these fields has one of these values. */
  when?: Record<string, unknown[]>;
}

/** Whether `schema`, or any schema inside it, marks a secret. */
export function hasSecrets(schema: Schema): boolean {
  return /"secret":(true|"url")/.test(JSON.stringify(schema));
}

/** `schema` written as a TypeScript type. */
export function describeType(schema: Schema, indent = ""): string {
  const { type, items, properties, additionalProperties, required = [] } = schema;
  const union = schema.anyOf ?? schema.oneOf;
  if (union) return union.map((member) => describeType(member, indent)).join(" | ");
  const values = "const" in schema ? [schema.const] : schema.enum;
  if (values) return values.map((value) => JSON.stringify(value)).join(" | ");
  if (type === "array") return `Array<${describeType(items ?? {}, indent)}>`;
  if (properties) {
    const inner = `${indent}  `;
    const fields = Object.entries(properties).map(([name, field]) =>
      `${inner}${name}${required.includes(name) ? "" : "?"}: ${describeType(field, inner)}` +
      `${remark(field)}\n`
    );
    return `{\n${fields.join("")}${indent}}`;
  }
  if (typeof additionalProperties === "object") {
    return `Record<string, ${describeType(additionalProperties, indent)}>`;
  }
  return [type ?? "unknown"].flat().join(" | ");
}

function remark(field: Schema): string {
  const initial = "default" in field ? ` = ${JSON.stringify(field.default)}` : "";
  return initial + (field.description ? `  // ${field.description}` : "");
}

/** The value with which a new list item starts. */
export function blankValue(schema: Schema): unknown {
  if ("default" in schema) return schema.default;
  if (schema.enum) return schema.enum[0];
  if (schema.properties) {
    const fields = Object.entries(schema.properties)
      .filter(([name, field]) => "default" in field || schema.required?.includes(name));
    return Object.fromEntries(fields.map(([name, field]) => [name, blankValue(field)]));
  }
  return { string: "", boolean: false, array: [], object: {} }[String(schema.type)];
}
