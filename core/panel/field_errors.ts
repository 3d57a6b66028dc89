import type { FieldError, Problem } from "../util/problem.ts";

/** A form's labels, by the names that the service has for its fields. */
export type Labels = Readonly<Record<string, string>>;

/** What is wrong with a field, without the schema's terms. */
export function inPlainWords(message: string): string {
  if (/^(got ""|missing), expected (string|number)/.test(message)) return "fill this in.";
  return message.replace(
    /(?:string|number|int|array) to (?:be|have) ([<>])=/,
    (_, sign) => sign === ">" ? "at least " : "at most ",
  );
}

/** A refusal with one line a field, each under the label that the user sees. */
export function underLabels({ message, extra }: Problem, labels: Labels): string {
  // A plugin that passes on another's refusal has the path in its message alone.
  const [, path = "", rest = message] = /^(\w+\.\w+\.\S+): (.*)/s.exec(message) ?? [];
  const errors = extra.errors ?? [{ path, message: rest }];
  return [...new Set(errors.map((error) => lineOf(error, labels)))].join("\n");
}

function lineOf({ path, message }: FieldError, labels: Labels): string {
  const name = path.replace(/\[(\d+|".*?")\]/g, "").split(".")
    .findLast((name) => Object.hasOwn(labels, name));
  if (!name) return path ? `${path}: ${message}` : message;
  const inSeconds = name.endsWith("Ms") && /seconds/i.test(labels[name]);
  const words = inSeconds ? message.replace(/\d+/g, (ms) => String(Number(ms) / 1000)) : message;
  return `${labels[name]}: ${inPlainWords(words)}`;
}
