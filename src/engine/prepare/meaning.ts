import { badInput } from "../../core/errors.ts";
import { numberIn } from "../../core/input.ts";
import { quote } from "../../core/quote.ts";
import type { QueryNode } from "../../query/tree.ts";
import { vectorFault } from "../fields/vectors.ts";
import type { IndexInfo } from "../index-info.ts";
import type { MeaningRequest, PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { MEANING } from "../ranking.ts";
import { PROSE_WORDS } from "../search/match-mode.ts";
import type { SearchOptions } from "../search-request.ts";
import { toVector, type Vector } from "../vector.ts";

/** A result that was found without the query's vector expires after this long, so that the model is tried again. */
const DEGRADED_MS = 500;

/** A query's text, and the models that are yet to embed it. */
export interface Unembedded {
  text: string;
  models: string[];
}

/** By model. Undefined where the model failed. */
export type QueryVectors = ReadonlyMap<string, Vector | undefined>;

/** Undefined for a search by words alone. */
export function meaningOf(
  tree: QueryNode,
  options: SearchOptions,
  indexes: readonly IndexInfo[],
): MeaningRequest | undefined {
  const asked = options.semantic !== undefined || options.vector !== undefined;
  const share = numberIn(0, 1)(options.semantic ?? MEANING.share, "options.semantic");
  // A vector covers all fields, so by default a search of some fields does not use it: it would match the others too.
  if (share === 0 || (options.fields && !asked)) return undefined;
  if (!indexes.some(({ settings }) => settings.embedding.enabled)) {
    if (!asked || indexes.length === 0) return undefined;
    const advice = "Turn them on with --semantic, or with embedding in its settings.";
    throw badInput(`Index ${quote(indexes[0].name)} has no embeddings to search by meaning. ${advice}`);
  }
  const nodes = tree.type === "words" ? tree.children : [tree];
  const isFree = (node: QueryNode): boolean =>
    (node.type === "word" && !node.prefix) || (node.type === "phrase" && nodes.length >= PROSE_WORDS);
  const text = nodes.flatMap((node) => (node.type === "word" || node.type === "phrase" ? node.text : [])).join(" ");
  const given = options.vector && checkVector(options.vector, indexes);
  if (!given && text.trim() === "") return undefined;
  return { share, text, given, binding: { type: "words", children: nodes.filter((node) => !isFree(node)) } };
}

/** What an engine must embed before it can run the search. */
export function unembedded({ meaning, targets }: PreparedSearch, vectors?: QueryVectors): Unembedded | undefined {
  if (!meaning || meaning.given) return undefined;
  const models = new Set(targets.flatMap(({ index }) => (index.vectors?.dimensions && index.vectors.model) || []));
  return [...models].every((model) => vectors?.has(model)) ? undefined : { text: meaning.text, models: [...models] };
}

/** Gives each target its vector. One whose model failed is searched by words, with a warning. */
export function withVectors(search: PreparedSearch, vectors: QueryVectors | undefined): PreparedSearch {
  const { meaning } = search;
  if (!meaning) return search;
  const warnings: string[] = [];
  const targets = search.targets.map((target): SearchTarget => {
    const { name, vectors: space } = target.index;
    const vector = meaning.given ?? vectors?.get(space?.model ?? "");
    if (vector && vector.length === space?.dimensions) return { ...target, vector };
    if (!meaning.given && space?.model && (space.dimensions || space.failing)) {
      warnings.push(`Index ${quote(name)} was searched by words alone, since its embedding model is unavailable.`);
    }
    return target;
  });
  if (warnings.length === 0) return { ...search, targets };
  const expiresAt = Math.min(search.expiresAt ?? Number.POSITIVE_INFINITY, Date.now() + DEGRADED_MS);
  return { ...search, targets, warnings: [...search.warnings, ...warnings], expiresAt };
}

function checkVector(numbers: readonly number[], indexes: readonly IndexInfo[]): Vector {
  const fault = vectorFault(numbers);
  const vector = fault ? undefined : toVector(numbers);
  if (!vector) throw badInput(`options.vector ${fault ?? "is all zeros, so nothing is near it"}.`);
  for (const { name, vectors } of indexes) {
    if ((vectors?.dimensions ?? vector.length) === vector.length) continue;
    throw badInput(
      `options.vector has ${vector.length} numbers, but the vectors of index ${quote(name)} have ${vectors?.dimensions}.`,
    );
  }
  return vector;
}
