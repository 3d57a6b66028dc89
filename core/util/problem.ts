/** One invalid field of a request or config. */
export interface FieldError {
  /** Where the field is, as in `bindings[2].input`; empty for the whole value. */
  path: string;
  /** What is wrong with the field, and how to correct it. */
  message: string;
}

/** The parts of an error, so that no program has to take its message apart. */
export interface ErrorDetails {
  /** A stable name for this kind of error, such as `plugin-off`. */
  code: string;
  /** What went wrong, in one or more sentences. */
  cause: string;
  /** What the user can do about it. */
  fix?: string;
  /** Shell commands that carry out the fix. */
  commands?: string[];
}

/**
 * An error that the user can act on. The API answers it as RFC 9457 JSON, and the CLI prints its
 * message as one line.
 *
 * @example
 * ```ts
 * throw new Problem(404, {
 *   code: "tally-not-found",
 *   cause: 'There is no tally "speed".',
 *   fix: "Post a value to create it.",
 * });
 * ```
 */
export class Problem extends Error {
  /** Always `Problem`. */
  override readonly name = "Problem";
  /** Further members of the problem's JSON, including its details if it was given any. */
  readonly extra: Partial<ErrorDetails> & { errors?: FieldError[]; [member: string]: unknown };

  /** Takes the HTTP status, the details or just a message, and further members of the JSON. */
  constructor(
    /** The HTTP status that answers it. */
    readonly status: number,
    detail: ErrorDetails | string,
    extra: { errors?: FieldError[]; [member: string]: unknown } = {},
  ) {
    super(typeof detail === "string" ? detail : causeAndFix(detail));
    this.extra = typeof detail === "string" ? extra : { ...detail, ...extra };
  }
}

/** The code of a problem that has none of its own. */
const CODE_BY_STATUS: Record<number, string> = {
  400: "malformed-request",
  401: "unauthorized",
  403: "forbidden",
  404: "not-found",
  405: "method-not-allowed",
  409: "conflict",
  412: "changed-meanwhile",
  413: "too-large",
  422: "invalid-input",
  429: "too-many-requests",
  503: "unavailable",
  504: "timeout",
  507: "storage-failed",
};

/** The details of anything that was thrown. If it has only a message, that is the cause. */
export function detailsOf(error: unknown): ErrorDetails {
  if (!(error instanceof Problem)) return { code: "failed", cause: messageOf(error) };
  const { code, cause = error.message, fix, commands } = error.extra;
  return { code: code ?? CODE_BY_STATUS[error.status] ?? "failed", cause, fix, commands };
}

/** Joins the cause and the fix of an error into one message. */
export function causeAndFix({ cause, fix }: Pick<ErrorDetails, "cause" | "fix">): string {
  return fix ? `${cause} ${fix}` : cause;
}

/** The message of an error from the operating system, without the number and path that Deno adds. */
export function systemMessageOf(error: unknown): string {
  return messageOf(error).split(" (os error ")[0];
}

/** The message of anything that was thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Formats a value as JSON for use in a message, shortened to 60 characters. */
export function quote(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value) ?? String(value);
  return text.length > 60 ? `${text.slice(0, 59)}…` : text;
}
