import type * as z from "zod";

/**
 * A zod schema whose output is `T`. Public types use this alias, which keeps zod's own types out of
 * the generated documentation.
 *
 * @internal
 */
export type Schema<T> = z.ZodType<T>;
