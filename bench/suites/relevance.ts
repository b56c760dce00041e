import { JUDGED_SETS, loadDataset, loadJudged } from "../data/catalog.ts";
import type { Dataset } from "../data/dataset.ts";
import { Random } from "../data/random.ts";
import { textAt } from "../data/shape.ts";
import { withSlip } from "../data/workloads.ts";
import type { Contender } from "../engines/contender.ts";
import { loadFts5 } from "../engines/fts5.ts";
import { importIntoBoth } from "../engines/pair.ts";
import { meanNdcg, meanValues } from "../measure/ranking-quality.ts";
import { atLeast, type Outcome, type Row, type Table } from "../report/results.ts";
import { type Run, repetitions } from "../run.ts";
import { corrections } from "./corrections.ts";

/** OpenSearch 3.5 with its English analyzer: the better of one joined field and two. Not measured by this harness. */
export const LUCENE = { cranfield: 0.378, cisi: 0.384, scifact: 0.691 };
const TITLES = 300;
const TYPED_SHARE = 0.7;

interface Part {
  table: Table;
  peers: string[];
}

export async function* relevance(run: Run): AsyncGenerator<Outcome> {
  const parts = [await judgedSets(run), await filmTitles(run)];
  yield {
    name: "relevance",
    tables: [...parts.map(({ table }) => table), await corrections(run)],
    peers: [...new Set(parts.flatMap(({ peers }) => peers))],
  };
}

async function judgedSets(run: Run): Promise<Part> {
  const asQuestions: Row[] = [];
  const withBest: Row[] = [];
  const withNoOptions: Row[] = [];
  const peers: string[] = [];
  for (const name of JUDGED_SETS) {
    const dataset = await loadJudged(run, name);
    const { queries } = dataset;
    const { siftql, meilisearch, searched, stop } = await importIntoBoth(run, dataset);
    const fts5 = await loadFts5(dataset, searched);
    const others = {
      Lucene: LUCENE[name],
      Meilisearch: await meanNdcg(meilisearch, queries),
      FTS5: await meanNdcg(fts5, queries),
    };
    const row = (label: string, own: number): Row => ({
      label: `${name}, ${label}`,
      unit: "score",
      values: { siftql: own, ...others },
      target: atLeast(1),
    });
    asQuestions.push(row("as questions", await meanNdcg(siftql, queries)));
    withNoOptions.push(row("no options", await meanNdcg(siftql, queries, {})));
    withBest.push(row("BEST", await meanNdcg(siftql, queries, { best: true })));
    peers.push(meilisearch.version, fts5.version);
    await stop();
  }
  const rows = [
    ...withMean(withBest, "BEST"),
    ...withMean(asQuestions, "as questions"),
    ...withMean(withNoOptions, "no options"),
  ];
  return { table: { title: "nDCG@10", columns: ["siftql", "Lucene", "Meilisearch", "FTS5"], rows }, peers };
}

function withMean(rows: readonly Row[], label: string): Row[] {
  return [...rows, { label: `mean, ${label}`, unit: "score", values: meanValues(rows), target: atLeast(1.03) }];
}

async function filmTitles(run: Run): Promise<Part> {
  const films = await loadDataset(run, "films");
  const { servers, meilisearch, stop } = await importIntoBoth(run, films);
  const rows: Row[] = [];
  for (const [label, attempts] of titleAttempts(run, films, TITLES)) {
    const values: Row["values"] = {};
    for (const server of servers) values[server.name] = await firstPlaceRate(server, attempts);
    rows.push({ label, unit: "share", values, target: atLeast(1) });
  }
  await stop();
  const columns = servers.map(({ name }) => name);
  return { table: { title: "the film meant comes first", columns, rows }, peers: [meilisearch.version] };
}

/** By how they are typed, titles and what is typed of them. */
export function titleAttempts(run: Run, films: Dataset, count: number): [string, { title: string; text: string }[]][] {
  const random = new Random(4);
  const typings: Record<string, (title: string) => string[]> = {
    "typed whole": (title) => [title],
    "first 70% typed": (title) => [title.slice(0, Math.ceil(title.length * TYPED_SHARE))],
    "one slip": (title) => withSlip(title, random),
  };
  const titles = films.sample.map((film) => textAt(film, films.shape.title));
  return Object.entries(typings).map(([label, type]) => {
    const all = titles.flatMap((title) => type(title).map((text) => ({ title, text: text.toLowerCase() })));
    return [label, all.slice(0, repetitions(run, count))];
  });
}

/** Any film of the same title counts, since the query cannot tell them apart. */
export async function firstPlaceRate(
  contender: Contender,
  attempts: readonly { title: string; text: string }[],
): Promise<number> {
  let firsts = 0;
  for (const { title, text } of attempts) {
    const [first] = await contender.search({ text });
    if (String(first?.title).toLowerCase() === title.toLowerCase()) firsts++;
  }
  return firsts / attempts.length;
}
