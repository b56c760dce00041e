import { spawn } from "node:child_process";
import { basename, join } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { type JudgedQuery, readJudgedSet } from "../../src/cli/eval/judged-set.ts";
import { numeral } from "../../src/cli/output.ts";
import type { JsonObject } from "../../src/core/json.ts";
import { progress, type Run, repetitions } from "../run.ts";
import { changed, type Dataset, documentsIn, stage } from "./dataset.ts";
import type { Shape } from "./shape.ts";

const ARTICLES: Shape = { title: "title", text: "text", facets: [] };

const NAMED = new Map<string, [file: string, shape: Shape]>([
  ["films", ["movies", { title: "title", text: "overview", facets: ["genres", "year", "cast"], number: "year" }]],
  ["dictionary", ["dictionary", ARTICLES]],
  ["cities", ["cities", { title: "name", facets: [], geo: "location" }]],
]);

export const JUDGED_SETS = ["cranfield", "cisi", "scifact"] as const;

export interface JudgedDataset extends Dataset {
  queries: JudgedQuery[];
}

/** A named data set, or any NDJSON file. A file's ids become positions, since Meilisearch refuses many others. */
export function loadDataset({ dataFolder, trial }: Run, nameOrPath: string): Promise<Dataset> {
  const named = NAMED.get(nameOrPath);
  if (named) return stage(nameOrPath, documentsIn(join(dataFolder, `${named[0]}.ndjson.gz`), trial), named[1]);
  const name = `file-${basename(nameOrPath).replace(/\..*/, "").replace(/\W+/g, "-").toLowerCase()}`;
  return stage(
    name,
    changed(documentsIn(nameOrPath, trial), (document, id) => ({ ...document, id })),
  );
}

/** Made-up documents whose words, and pairs of words, are as frequent as in the films and the dictionary. */
export async function grownDataset({ dataFolder }: Run, count: number): Promise<Dataset> {
  progress(`growing ${numeral(count)} documents`);
  const { stdout } = spawn(process.execPath, [join(dataFolder, "grow.mjs"), String(count)], { stdio: [0, "pipe", 2] });
  async function* documents(): AsyncGenerator<JsonObject> {
    for await (const line of createInterface(stdout as Readable)) yield JSON.parse(line);
  }
  const dataset = await stage("grown", documents(), { ...ARTICLES, facets: ["genres", "year"], number: "year" });
  if (dataset.count < count) throw new Error(`grow.mjs in ${dataFolder} wrote ${dataset.count} of ${count} documents.`);
  return dataset;
}

export async function loadJudged(run: Run, name: string): Promise<JudgedDataset> {
  const inSet = (file: string): string => join(run.dataFolder, "judged", name, file);
  const dataset = await stage(name, documentsIn(inSet("documents.ndjson.gz"), run.trial), ARTICLES);
  const { queries } = await readJudgedSet(inSet("queries.ndjson"), inSet("qrels.tsv"));
  return { ...dataset, queries: queries.slice(0, repetitions(run, queries.length)) };
}
