import { InvalidArgumentError } from "commander";
import { SiftqlError } from "../../core/errors.ts";
import { listOf, numberIn, objectOf, type Reader, readFlag, readText } from "../../core/input.ts";
import type { SearchOptions, Weight } from "../../engine/search-request.ts";
import { jsonValue } from "../flag-values.ts";

/** For a value that the engine checks. */
const asGiven = <T>(value: unknown): T => value as T;

/** Does here what GraphQL's validation does for a request. An option that was ignored would give false scores. */
const readOptions: Reader<SearchOptions> = objectOf<SearchOptions>({
  match: asGiven,
  fields: listOf(objectOf<Weight, "name">({ name: readText, weight: numberIn(0) }, ["name"])),
  prefix: readFlag,
  typos: asGiven,
  syntax: asGiven,
  tree: () => {
    throw new InvalidArgumentError("A tree would stand in for every query.");
  },
  language: readText,
  minScore: asGiven,
  distinct: readText,
  boosts: asGiven,
  semantic: asGiven,
  vector: () => {
    throw new InvalidArgumentError("A vector would stand in for every query.");
  },
  rules: readFlag,
  perChunk: readFlag,
  timeoutMs: asGiven,
});

/** For a flag that may be given several times. */
export function optionSets(text: string, earlier: readonly SearchOptions[] = []): SearchOptions[] {
  try {
    return [...earlier, readOptions(jsonValue(text), "options")];
  } catch (error) {
    throw error instanceof SiftqlError ? new InvalidArgumentError(error.message) : error;
  }
}
