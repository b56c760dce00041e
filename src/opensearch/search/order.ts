import { badInput } from "../../core/errors.ts";
import type { CursorPosition, OrderKey, PreparedSearch } from "../../engine/prepared-search.ts";
import { WRITTEN_ORDER } from "../documents/read.ts";
import { fieldName } from "../mapping/fields.ts";
import { distanceScript, type GeoPaths } from "../query/geo.ts";
import { unsupported } from "../services/failure.ts";
import type { Dsl } from "../services/searching.ts";
import type { Matches } from "./matches.ts";
import type { Reader } from "./reader.ts";

/** Further than any place on Earth. */
const NOWHERE = 1e9;

export function sortOf(matches: Matches): Dsl[] {
  return [...matches.search.order.map((key) => sortKey(key, matches)), ...WRITTEN_ORDER];
}

export function geoPathsOf({ targets }: PreparedSearch, reader: Reader): GeoPaths {
  const paths = new Map(
    targets.flatMap(({ index, geoField }) => (geoField === undefined ? [] : [[reader.concrete(index), geoField]])),
  );
  const [first = ""] = paths.values();
  return targets.every(({ geoField }) => geoField === first) ? first : paths;
}

function sortKey(key: OrderKey, { search, reader, leastComplete }: Matches): Dsl {
  const order = key.descending ? "desc" : "asc";
  switch (key.type) {
    case "score":
      return { _score: order };
    case "complete": {
      const script = { source: "_score >= (float) params.leastComplete ? 1 : 0", params: { leastComplete } };
      return { _script: { type: "number", order, script } };
    }
    case "closeness":
      throw unsupported("sorting by _closeness", "Sort by _score, of which closeness is a part.");
    case "field": {
      const text = key.scale === "text";
      const field = fieldName(key.scale === "text" ? "collated" : key.scale, key.field);
      return { [field]: { order, missing: "_last", unmapped_type: text ? "keyword" : "double" } };
    }
    case "distance": {
      const params = { missing: key.descending ? -1 : NOWHERE };
      const script = distanceScript(
        key.field ?? geoPathsOf(search, reader),
        key.from,
        "meters < 0 ? params.missing : meters",
        params,
      );
      return { _script: { type: "number", order, script } };
    }
  }
}

/** The cursor's position, if it can have come from this engine. */
export function checkedAfter({ after, order, perChunk }: PreparedSearch): CursorPosition | undefined {
  if (!after) return undefined;
  const [place, id, ...chunk] = after.slice(order.length);
  const fits = (key: OrderKey, n: number): boolean =>
    isText(key)
      ? typeof after[n] !== "number"
      : /^(-?Infinity|-?\d.*)$/.test(String(after[n])) && !Number.isNaN(Number(after[n]));
  if (order.every(fits) && Number.isSafeInteger(place) && typeof id === "string" && chunk.length === Number(perChunk))
    return after;
  throw badInput("after is not a cursor of this engine. Start again from the first page.", { argument: "after" });
}

/** Compares positions as OpenSearch does. */
export function comparing(order: readonly OrderKey[]): (a: CursorPosition, b: CursorPosition) => number {
  return (a, b) => {
    for (const [n, x] of a.entries()) {
      const y = b[n];
      if (x === y) continue;
      if (x === null || y === null) return x === null ? 1 : -1;
      const text = n < order.length ? isText(order[n]) : typeof x === "string";
      const difference = text ? Buffer.compare(Buffer.from(String(x)), Buffer.from(String(y))) : Number(x) - Number(y);
      if (difference) return order[n]?.descending ? -difference : difference;
    }
    return 0;
  };
}

function isText(key: OrderKey): boolean {
  return key.type === "field" && key.scale === "text";
}
