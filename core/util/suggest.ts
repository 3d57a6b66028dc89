import { distance } from "fastest-levenshtein";

/** The sentence ` Did you mean "x"?` for the nearest of `known`, or "" when none is near. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const typed = word.slice(0, 64).toLowerCase();
  let nearest: string | undefined;
  let least = Math.max(2, Math.floor(typed.length / 2)) + 1;
  for (const candidate of known) {
    if (candidate.length - typed.length >= least) continue;
    const edits = distance(typed, candidate.toLowerCase());
    if (edits < least) [nearest, least] = [candidate, edits];
  }
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}
