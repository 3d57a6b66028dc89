/** The graph search behind the look-ahead methods of `Track`. @module */

/** Loops with forks multiply the number of paths, so a search stops after this many branches. */
const MAX_BRANCHES = 10_000;

/** An edge of the graph is a track. The search needs only its length. */
interface Edge {
  readonly length: number;
}

/** An edge, and a distance from its beginning. The distance may reach past the edge's end. */
type Offset<E> = [edge: E, distance: number];

/**
 * Returns every position that is `distance` from the beginning of `start`, where `successors`
 * returns the edges that follow an edge. A path that ends too early has no result, and paths that
 * arrive at the same position share one result.
 */
export function walk<E extends Edge>(
  start: E,
  distance: number,
  successors: (edge: E) => readonly E[],
): Offset<E>[] {
  const results: Offset<E>[] = [];
  // The loop below also visits the branches that are appended while it runs.
  const branches: Offset<E>[] = [[start, distance]];
  const seenDistances = new Map<E, Set<string>>();
  for (const branch of branches) {
    const [edge, remaining] = followToBranch(branch, successors);
    // Sums of the same lengths in a different order differ in their last digits, so round them.
    const key = remaining.toFixed(9);
    const seen = seenDistances.get(edge) ?? new Set();
    // Because of rounding, subtracting from a huge distance can leave it unchanged. Such a branch
    // looks like a duplicate. Keep it, so that the search throws at `MAX_BRANCHES` instead of
    // returning no result.
    const makesProgress = remaining - edge.length < remaining;
    if (seen.has(key) && makesProgress) continue;
    seen.add(key);
    seenDistances.set(edge, seen);

    if (remaining <= edge.length) {
      results.push([edge, remaining]);
    } else {
      for (const next of successors(edge)) branches.push([next, remaining - edge.length]);
    }
    if (branches.length > MAX_BRANCHES) {
      throw new RangeError(`Cannot look so far: the paths branch more than ${MAX_BRANCHES} times`);
    }
  }
  return results;
}

/**
 * Follows a path until the distance is used up, or the path branches or ends. Whole laps of a loop
 * are skipped, so a large distance takes no longer than a small one.
 */
function followToBranch<E extends Edge>(
  [edge, remaining]: Offset<E>,
  successors: (edge: E) => readonly E[],
): Offset<E> {
  /** The distance that had been travelled when each edge was entered. */
  const enteredAt = new Map<E, number>();
  let travelled = 0;
  while (remaining > edge.length && successors(edge).length === 1) {
    enteredAt.set(edge, travelled);
    travelled += edge.length;
    remaining -= edge.length;
    edge = successors(edge)[0];
    if (!enteredAt.has(edge)) continue;
    const lapLength = travelled - enteredAt.get(edge)!;
    // An exact number of laps ends at the end of the last edge, not at the start of the first.
    remaining = (remaining % lapLength) || lapLength;
    enteredAt.clear();
  }
  return [edge, remaining];
}
