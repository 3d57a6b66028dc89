// Makes values for a JSON Schema in which one field is long, to reach each check with a long input.

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A short value that mostly fits `schema`, so that checks beside a long field are reached too. */
function sampleOf(schema = {}) {
  const [option] = schema.anyOf ?? schema.oneOf ?? [];
  if (option) return sampleOf(option);
  if (schema.enum || "const" in schema) return schema.const ?? schema.enum[0];
  if (schema.type === "array") return times(schema.minItems ?? 0, () => sampleOf(schema.items));
  if (schema.type === "object") {
    const required = schema.required ?? [];
    return Object.fromEntries(required.map((name) => [name, sampleOf(schema.properties?.[name])]));
  }
  if (schema.type === "string") return "a";
  return schema.type === "boolean" ? false : Math.max(schema.minimum ?? 1, 1);
}

/**
 * Yields `{path, makers}` for each text, list and record within `schema`. A maker takes a count,
 * and gives a whole value in which that field is so long. `runs` make texts, as from `longRuns`.
 */
export function* longValues(schema = {}, runs, path = "", wrap = (value) => value) {
  const found = (path, makers) => ({
    path,
    makers: makers.map((make) => (count) => wrap(make(count))),
  });
  const within = (part, name, put) => longValues(part, runs, path + name, (v) => wrap(put(v)));
  for (const option of schema.anyOf ?? schema.oneOf ?? []) {
    yield* longValues(option, runs, path, wrap);
  }
  if (schema.type === "string" && !schema.enum && !("const" in schema)) yield found(path, runs);
  if (schema.type === "array") {
    const items = [sampleOf(schema.items), "", 0];
    yield found(`${path}[]`, items.map((item) => (count) => times(count, () => item)));
    yield* within(schema.items, "[0]", (item) => [item, ...sampleOf(schema).slice(1)]);
  }
  for (const [name, field] of Object.entries(schema.properties ?? {})) {
    yield* within(field, `.${name}`, (value) => ({ ...sampleOf(schema), [name]: value }));
  }
  if (typeof schema.additionalProperties === "object") {
    const item = sampleOf(schema.additionalProperties);
    const many = (value) => (count) => Object.fromEntries(times(count, (n) => [`k${n}`, value]));
    yield found(`${path}{}`, [many(item), many([])]);
    yield found(`${path}{name}`, runs.map((run) => (count) => ({ [run(count)]: item })));
    yield* within(schema.additionalProperties, ".a", (value) => ({ a: value }));
  }
}
