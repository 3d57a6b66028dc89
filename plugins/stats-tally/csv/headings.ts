import type { Row } from "./rows.ts";

/** Unicode normalization joins at most this many characters into one. */
const MAX_JOINED_CHARACTERS = 4;

/** Whether any cell of `row` is the heading `name`. */
export function hasHeading({ cells }: Row, name: string | undefined): boolean {
  return name !== undefined && cells.some((cell) => isSameHeading(cell, name));
}

/** Whether `cell` is the heading `name`, ignoring case, spacing and a leading #. */
export function isSameHeading(cell: string, name: string): boolean {
  const heading = collapseSpaces(cell);
  const wanted = normalize(collapseSpaces(name));
  // Normalizing takes quadratic time on a run of combining marks, so reject long cells first.
  if (heading.length > MAX_JOINED_CHARACTERS * (wanted.length + 1)) return false;
  return normalize(heading) === wanted;
}

function collapseSpaces(text: string): string {
  return text.replace(/\s+/g, " ");
}

function normalize(text: string): string {
  return text.normalize().replace(/^#\s*(?=.)/, "").trim().toLowerCase();
}
