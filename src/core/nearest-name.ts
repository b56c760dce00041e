import { editDistance } from "./edit-distance.ts";

/** Longer names are compared by their start, which bounds the work that a huge one can cause. */
const COMPARED_LENGTH = 64;

/** The candidate that `name` most likely misspells, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = comparable(name);
  let nearest: string | undefined;
  let least = Math.max(1, Math.floor(wanted.length / 2)) + 1;
  for (const candidate of candidates) {
    const distance = distanceBetween(wanted, comparable(candidate));
    if (distance < least) {
      nearest = candidate;
      least = distance;
    }
  }
  return nearest;
}

/** A sentence to end an error message with, or nothing. */
export function didYouMeanHint(name: string, candidates: Iterable<string>): string {
  const nearest = nearestName(name, candidates);
  return nearest === undefined ? "" : ` Did you mean "${nearest}"?`;
}

function comparable(name: string): string {
  return name.slice(0, COMPARED_LENGTH).toLowerCase();
}

/** Leaving out the parents of a path, or the end of a name, counts as one edit. */
function distanceBetween(wanted: string, candidate: string): number {
  if (wanted === candidate) return 0;
  if (candidate.endsWith(`.${wanted}`) || (wanted.length >= 3 && candidate.startsWith(wanted))) return 1;
  return editDistance(wanted, candidate);
}
