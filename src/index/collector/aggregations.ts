import type { PreparedAggregation, PreparedRange } from "../../engine/prepared-search.ts";
import type { Counts } from "../../engine/search-result.ts";
import type { GeoPoint } from "../../query/geo/shapes.ts";
import type { Matches } from "../matches.ts";
import { DocValues } from "../values/doc-values.ts";
import type { Collector } from "./collector.ts";

/** Shows `visit` each number of each of a segment's hits. `hit` rises. */
type Numbers = (matches: Matches, visit: (value: number, hit: number) => void) => void;

export function collectorFor(
  request: Exclude<PreparedAggregation, { type: "error" | "facet" | "groups" }>,
): Collector<Counts> {
  switch (request.type) {
    case "stats":
      return stats(numbersIn(request));
    case "ranges":
      return rangeCounts(request.ranges, numbersIn(request));
    case "distanceRanges":
      return rangeCounts(request.ranges, distancesFrom(request.from));
  }
}

function numbersIn({ field, scale }: { field: string; scale: "number" | "date" }): Numbers {
  return (matches, visit) => {
    const values = DocValues.of(matches.reader, field);
    if (!values) return;
    const [{ starts, ordinals }, numbers] = [values.column, values.numbers(scale)];
    let hit = 0;
    matches.eachBatch((docs, count) => {
      for (let n = 0; n < count; n++, hit++) {
        for (let at = starts[docs[n]]; at < starts[docs[n] + 1]; at++)
          if (!Number.isNaN(numbers[ordinals[at]])) visit(numbers[ordinals[at]], hit);
      }
    });
  };
}

function distancesFrom(from: GeoPoint): Numbers {
  return (matches, visit) => {
    const places = DocValues.of(matches.reader, matches.scoring.target.geoField)?.geo();
    let hit = 0;
    if (places) matches.each(({ doc }) => visit(places.meters(from, doc), hit++));
  };
}

function stats(numbers: Numbers): Collector<Counts> {
  const found = { count: 0, min: Number.POSITIVE_INFINITY, max: Number.NEGATIVE_INFINITY, sum: 0 };
  return {
    collect: (matches) =>
      numbers(matches, (value) => {
        found.count++;
        found.min = Math.min(found.min, value);
        found.max = Math.max(found.max, value);
        found.sum += value;
      }),
    result: () =>
      found.count === 0 ? { type: "stats", count: 0 } : { type: "stats", ...found, avg: found.sum / found.count },
  };
}

/** A hit with several values in one range counts once. */
function rangeCounts(ranges: readonly PreparedRange[], numbers: Numbers): Collector<Counts> {
  const counts = new Uint32Array(ranges.length);
  return {
    collect(matches) {
      const lastHits = new Int32Array(ranges.length).fill(-1);
      numbers(matches, (value, hit) => {
        for (let n = 0; n < ranges.length; n++) {
          if (value < ranges[n].min || value >= ranges[n].max || lastHits[n] === hit) continue;
          counts[n]++;
          lastHits[n] = hit;
        }
      });
    },
    result: () => ({ type: "ranges", ranges: ranges.map(({ shown }, n) => ({ ...shown, count: counts[n] })) }),
  };
}
