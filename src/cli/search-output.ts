import { SiftqlError } from "../core/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../core/json.ts";
import type { AggregationResult, Hit, SearchResult } from "../engine/search-result.ts";
import { counted, harmless, numeral } from "./output.ts";
import { currentScreen, MARKS, table } from "./table.ts";

const TITLE_NAME = /^(title|name|label|headline|subject)$/i;
const CELL_LENGTH = 100;

type Facet = Extract<AggregationResult, { type: "facet" }>;

export function resultAsJson(result: SearchResult): object {
  const { total, didYouMean, relaxed, partial, tookMs } = result;
  const hits = result.hits.map((hit) => ({
    id: hit.document.id,
    score: hit.score,
    distance: hit.distance,
    snippet: hit.snippet(),
    document: hit.document.data,
  }));
  const facets = Object.fromEntries(facetsOf(result).map(({ field, values }) => [field, values]));
  return { total, hits, facets, didYouMean, relaxed, partial, tookMs };
}

/** A row for each hit: its id, its title, the fields that it is sorted by, and its best match elsewhere. */
export function resultAsText(result: SearchResult, sortedBy: readonly string[], screen = currentScreen()): string {
  const { hits, total, didYouMean } = result;
  const title = titleFieldOf(hits);
  const fields = [...new Set([...(title === undefined ? [] : [title]), ...sortedBy])];
  const columns = [
    { name: "id", cells: hits.map((hit) => hit.document.id) },
    ...fields.map((name) => ({ name, cells: hits.map((hit) => cellOf(hit, name)) })),
    { name: "distance", cells: hits.map(({ distance }) => (distance === undefined ? "" : distanceOf(distance))) },
    { name: "match", cells: hits.map((hit) => matchOutside(hit, fields)) },
  ].filter(({ cells }) => cells.some((cell) => cell !== ""));

  const header = columns.map(({ name }) => name);
  const rows = hits.map((_, row) => columns.map(({ cells }) => cells[row]));
  const facets = facetsOf(result).map(({ field, values }) => {
    const counts = values.map(({ value, count }) => [value, numeral(count)]);
    return table([field, "count"], counts, screen);
  });
  const summary = [
    `${hits.length < total ? `${hits.length} of ` : ""}${counted(total, "hit")} in ${result.tookMs.toFixed(1)} ms.`,
    result.relaxed ? " Some hits lack words of the query." : "",
    ...result.warnings.map((warning) => ` ${warning}`),
    didYouMean === undefined ? "" : ` Did you mean "${didYouMean}"?`,
  ];
  return [...(hits.length > 0 ? [table(header, rows, screen)] : []), ...facets, harmless(summary.join(""))].join(
    "\n\n",
  );
}

function facetsOf({ aggregations }: SearchResult): Facet[] {
  const failure = aggregations.find((aggregation) => aggregation.type === "error");
  if (failure) throw SiftqlError.from(failure);
  return aggregations.filter((aggregation) => aggregation.type === "facet");
}

function titleFieldOf(hits: readonly Hit[]): string | undefined {
  const names = hits.flatMap(({ document: { id, data } }) =>
    Object.keys(data).filter((key) => typeof data[key] === "string" && (data[key] !== id || TITLE_NAME.test(key))),
  );
  return names.find((name) => TITLE_NAME.test(name)) ?? names[0];
}

function cellOf(hit: Hit, field: string): string {
  const value = valueAt(hit.document.data, field);
  if (value === undefined || value === null) return "";
  if (typeof value !== "string") return JSON.stringify(value).slice(0, CELL_LENGTH);
  return hit.snippet({ field, length: CELL_LENGTH, markup: MARKS }) ?? value.slice(0, CELL_LENGTH);
}

function valueAt(document: JsonObject, path: string): Json | undefined {
  const child = (value: Json | undefined, key: string): Json | undefined =>
    isJsonObject(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return child(document, path) ?? path.split(".").reduce(child, document);
}

function matchOutside(hit: Hit, shown: readonly string[]): string {
  const field = hit.matches().find((match) => !shown.includes(match.field))?.field;
  return (field === undefined ? undefined : hit.snippet({ field, length: CELL_LENGTH, markup: MARKS })) ?? "";
}

function distanceOf(meters: number): string {
  return meters < 1_000 ? `${Math.round(meters)} m` : `${(meters / 1_000).toFixed(1)} km`;
}
