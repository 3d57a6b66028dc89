import type { FieldError, Problem } from "../util/problem.ts";

/** Maps the name of each field in the API to its label in a form. */
export type Labels = Readonly<Record<string, string>>;

/** Rewrites a validation message so that it avoids schema terms such as `string` and `>=`. */
export function inPlainWords(message: string): string {
  if (/^(got ""|missing), expected (string|number)/.test(message)) return "fill this in.";
  // For example, "expected number to be >=1" becomes "expected at least 1".
  return message.replace(
    /(?:string|number|int|array) to (?:be|have) ([<>])=/,
    (_, sign) => sign === ">" ? "at least " : "at most ",
  );
}

/** Formats a validation error with one line per field, each starting with the field's label. */
export function formatWithLabels({ message, extra }: Problem, labels: Labels): string {
  // When a plugin forwards another plugin's error, the field's path is only in the message.
  // The pattern matches a path of at least three parts, as in `a.b.c: the error`.
  const [, path = "", rest = message] = /^(\w+\.\w+\.\S+): (.*)/s.exec(message) ?? [];
  const errors = extra.errors ?? [{ path, message: rest }];
  return [...new Set(errors.map((error) => formatFieldError(error, labels)))].join("\n");
}

function formatFieldError({ path, message }: FieldError, labels: Labels): string {
  // For `rules[2].signal.ttlMs`, this finds the last of `rules`, `signal` and `ttlMs` with a label.
  const names = path.replace(/\[(\d+|".*?")\]/g, "").split(".");
  const name = names.findLast((name) => Object.hasOwn(labels, name));
  if (!name) return path ? `${path}: ${message}` : message;
  // The API counts in milliseconds even where the form shows seconds.
  const isShownInSeconds = name.endsWith("Ms") && /seconds/i.test(labels[name]);
  const text = isShownInSeconds
    ? message.replace(/\d+/g, (ms) => String(Number(ms) / 1000))
    : message;
  return `${labels[name]}: ${inPlainWords(text)}`;
}
