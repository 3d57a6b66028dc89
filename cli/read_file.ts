import { messageOf, Problem, systemMessageOf } from "../core/util/problem.ts";

/** Returns the text of a file, or undefined if the file does not exist. */
export function readTextIfExists(path: string): string | undefined {
  try {
    return Deno.readTextFileSync(path);
  } catch (error) {
    if (error instanceof Deno.errors.NotFound) return undefined;
    throw new Problem(500, `Cannot read ${path}: ${messageOf(error)}`);
  }
}

/**
 * Describes an error from reading or parsing a file. A message from the operating system loses its
 * error number and gets a full stop. Any other message is returned unchanged.
 */
export function describeReadError(error: unknown): string {
  const message = systemMessageOf(error);
  const isFromSystem = message !== messageOf(error);
  return isFromSystem ? `${message}.` : message;
}
