import { type Command, InvalidArgumentError, Option } from "commander";
import type { SearchRequest } from "../engine/search-request.ts";
import { MATCHES, type Match } from "../engine/settings.ts";
import type { Filter, Sort } from "../query/filter.ts";
import type { GeoPoint } from "../query/geo/shapes.ts";
import type { QuerySyntax } from "../query/tree.ts";
import { addEngineOptions, type EngineOptions, EXISTING, openEngineFrom, withEngine } from "./engine-options.ts";
import { jsonValue, repeated, wholeNumber } from "./flag-values.ts";
import { examples, JSON_FLAG, type JsonFlag, print, printJson } from "./output.ts";
import { resultAsJson, resultAsText } from "./search-output.ts";

interface SearchFlags extends EngineOptions, JsonFlag {
  filter?: Filter;
  sort?: string[];
  facet?: string[];
  near?: GeoPoint;
  syntax?: QuerySyntax;
  match?: Match;
  meaning?: number;
  limit?: number;
  offset?: number;
}

const SYNTAXES: readonly QuerySyntax[] = ["SEARCH_BOX", "STRICT", "PLAIN", "SQL"];

export function addSearch(program: Command): void {
  const syntax = new Option("--syntax <syntax>", `how to read the query: ${SYNTAXES.join(", ")}`).argParser(
    choiceOf(SYNTAXES),
  );
  const match = new Option("--match <mode>", `how many words a hit needs: ${MATCHES.join(", ")}`).argParser(
    choiceOf(MATCHES),
  );
  const command = program
    .command("search")
    .description("search an index, and print a table with highlights")
    .argument("<index>")
    .argument("[query]", "without one, every document matches", "")
    .option("--filter <json>", "a filter, as in GraphQL", jsonValue)
    .option("--sort <field>", "price ascends, -price and price:desc descend; repeatable", repeated)
    .option("--facet <field>", "count the values of a field; repeatable", repeated)
    .option("--near <lat,lng>", "nearest first, with distances", pointOf)
    .addOption(syntax)
    .addOption(match)
    .option("--meaning <share>", "in an index with embeddings: from 0, words alone, to 1, meaning alone", Number)
    .option("--limit <n>", "hits to print (default: 20)", wholeNumber)
    .option("--offset <n>", "hits to pass over", wholeNumber)
    .option(...JSON_FLAG)
    .addHelpText(
      "after",
      examples(
        'siftql search products "desk lamp" --facet brand --sort -price',
        `siftql search products kettle --filter '{"field": "price", "lt": 50}' --near 52.52,13.40`,
      ),
    )
    .action(runSearch);
  addEngineOptions(command);
}

async function runSearch(index: string, query: string, flags: SearchFlags): Promise<void> {
  const { filter, near, limit, offset, syntax, match } = flags;
  const byField = (flags.sort ?? []).flatMap((list) => list.split(",")).map(sortOf);
  const sort = near ? [...byField, { distanceFrom: near }] : byField;
  const request: SearchRequest = {
    index,
    query,
    filter,
    sort: sort.length > 0 ? sort : undefined,
    limit,
    offset,
    options: { syntax, match, semantic: flags.meaning },
    aggregations: flags.facet?.map((field) => ({ type: "facet", field })),
    include: { didYouMean: true },
  };
  const result = await withEngine(openEngineFrom(flags, EXISTING), (engine) => engine.search(request));
  const sortedBy = byField.flatMap(({ field }) => field ?? []);
  if (flags.json) printJson(resultAsJson(result));
  else print(resultAsText(result, sortedBy));
}

function sortOf(text: string): Sort {
  if (text.startsWith("-")) return { field: text.slice(1), direction: "DESC" };
  const [, field, direction] = /^(.+):(asc|desc)$/i.exec(text) ?? [];
  return field === undefined ? { field: text } : { field, direction: /asc/i.test(direction) ? "ASC" : "DESC" };
}

function pointOf(text: string): GeoPoint {
  const [lat, lng, ...more] = text.split(",").map((part) => (part.trim() === "" ? Number.NaN : Number(part)));
  if (Math.abs(lat) <= 90 && Math.abs(lng) <= 180 && more.length === 0) return { lat, lng };
  throw new InvalidArgumentError("Expected a latitude and a longitude, such as 52.52,13.40.");
}

function choiceOf<Choice extends string>(choices: readonly Choice[]): (text: string) => Choice {
  return (text) => {
    const choice = choices.find((name) => name === text.toUpperCase());
    if (choice === undefined) throw new InvalidArgumentError(`Expected one of ${choices.join(", ")}.`);
    return choice;
  };
}
