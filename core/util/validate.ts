import * as z from "zod";
import { valueAt } from "./json.ts";
import { type FieldError, Problem, quote } from "./problem.ts";
import { didYouMean } from "./suggest.ts";

const MAX_ERRORS = 20;
const ERRORS_IN_DETAIL = 3;
/**
 * In JSON longer than this, only the first error is reported. Listing all could block the service
 * for seconds.
 */
const MAX_FULLY_CHECKED = 20_000;
const FIRST_ERROR_ONLY: z.core.ParseContextInternal<z.core.$ZodIssue> = { abortEarly: true };

/** Options for the error messages of `validate`. */
export interface ValidateOptions {
  /** The path of `input` in the user's request, such as `[3, "payload"]`. */
  at?: PropertyKey[];
  /** Returns `input` with its secrets masked, so that no message repeats one. */
  mask?(input: unknown): unknown;
}

/** Parses `input`, or throws a 422 that names each bad field, its value and what is expected. */
export function validate<T>(schema: z.ZodType<T>, input: unknown, options?: ValidateOptions): T {
  const result = schema.safeParse(input, FIRST_ERROR_ONLY);
  if (result.success) return result.data;

  // `reportInput` slows zod down, so it is used only in a second pass, after the value has failed.
  const { issues } = schema.safeParse(input, {
    ...(JSON.stringify(input) ?? "").length > MAX_FULLY_CHECKED && FIRST_ERROR_ONLY,
    reportInput: true,
    error: unknownField,
  }).error ?? result.error;
  const masked = options?.mask?.(input) ?? input;
  const isSecret = ({ path, code }: z.core.$ZodIssue): boolean => {
    // The error of a discriminated union has the discriminator's path, but quotes the whole object.
    const place = code === "invalid_union" ? path.slice(0, -1) : path;
    return masked !== input &&
      JSON.stringify(valueAt(masked, place)) !== JSON.stringify(valueAt(input, place));
  };
  const errors = issues.slice(0, MAX_ERRORS).map((issue): FieldError => ({
    path: z.core.toDotPath([...options?.at ?? [], ...issue.path]),
    message: explain(issue, isSecret(issue)),
  }));
  const lines = errors.slice(0, ERRORS_IN_DETAIL)
    .map(({ path, message }) => path ? `${path}: ${message}` : message);
  if (issues.length > lines.length) lines.push(`and ${issues.length - lines.length} more`);
  throw new Problem(422, lines.join("; "), { errors });
}

/** Throws a 422 that lists `errors`, unless there are none. For checks that no schema can make. */
export function throwIfInvalid(errors: FieldError[]): void {
  if (errors.length === 0) return;
  const [{ path, message }] = errors;
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  throw new Problem(422, `${path}: ${message}${more}`, { errors: errors.slice(0, MAX_ERRORS) });
}

function explain(issue: z.core.$ZodIssue, secret: boolean): string {
  if (issue.code === "custom" || issue.code === "unrecognized_keys") return issue.message;
  if (issue.code === "invalid_key") {
    return `${quote(issue.input)} is not a valid name: ${issue.issues[0]?.message}`;
  }
  const expected = issue.message.replace(/^(Invalid \w+|Too \w+): /, "")
    .replace(/, received \w+$/, "");
  if (issue.input === undefined) return `missing, ${expected}`;
  return secret ? expected : `got ${quote(issue.input)}, ${expected}`;
}

function unknownField(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "unrecognized_keys" || !(issue.inst instanceof z.ZodObject)) return;
  const fields = Object.keys(issue.inst.shape);
  const fix = didYouMean(issue.keys[0], fields) ||
    ` The fields are: ${fields.join(", ") || "none"}.`;
  return `unknown field ${quote(issue.keys[0])}.${fix}`;
}
