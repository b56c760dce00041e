import type { Matches } from "../matches.ts";

/** Makes one kind of result. It is shown each segment's hits in turn, so what one teaches it can spare work in the next. */
export interface Collector<Result> {
  collect(matches: Matches): void;
  result(): Result;
}

/** The segment with the most hits goes first, and one with none is left out. */
export function collect<Result>(collector: Collector<Result>, segments: readonly Matches[]): Result {
  for (const matches of segments.length > 1 ? segments.toSorted((a, b) => b.count - a.count) : segments) {
    matches.reader.deadline.check();
    if (matches.count > 0) collector.collect(matches);
  }
  return collector.result();
}
