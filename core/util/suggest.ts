import { distance } from "fastest-levenshtein";

/** Returns ` Did you mean "x"?` for the closest of the `known` words, or "" if none is close. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const typed = word.slice(0, 64).toLowerCase();
  let nearest: string | undefined;
  let fewestEdits = Math.max(2, Math.floor(typed.length / 2)) + 1;
  for (const candidate of known) {
    if (candidate.length - typed.length >= fewestEdits) continue;
    const edits = distance(typed, candidate.toLowerCase());
    if (edits >= fewestEdits) continue;
    nearest = candidate;
    fewestEdits = edits;
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
