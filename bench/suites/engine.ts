import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { AS_QUESTIONS } from "../../src/cli/eval/metrics.ts";
import type * as Siftql from "../../src/index.ts";
import { loadDataset } from "../data/catalog.ts";
import { type Dataset, documentsIn, titleOf } from "../data/dataset.ts";
import { Deck } from "../data/workloads.ts";
import { type Contender, HITS } from "../engines/contender.ts";
import { TANTIVY_VERSION, type Timed, timeTantivy } from "../engines/tantivy.ts";
import { latencyRows, send, Timings } from "../measure/rounds.ts";
import type { Outcome, Table } from "../report/results.ts";
import { progress, type Run, repetitions, scratchFolder } from "../run.ts";

/** How many of each are measured. As many come first, to warm both up. */
const WORKLOADS = [
  ["words", 2_000],
  ["phrases", 1_000],
  ["question", 300],
] as const;

/** The engine without HTTP or GraphQL, beside tantivy. Neither forgives typos or takes a last word for a prefix. */
export async function* engine(run: Run): AsyncGenerator<Outcome> {
  const tables: Table[] = [];
  for (const name of run.data) tables.push(await tableOf(run, await loadDataset(run, name)));
  yield { name: "engine", tables, peers: [`tantivy's Python package ${TANTIVY_VERSION}`] };
}

async function tableOf(run: Run, dataset: Dataset): Promise<Table> {
  const deck = new Deck(dataset);
  const lists = [...WORKLOADS, ...WORKLOADS].map(([workload, count]) => deck.deal(workload, repetitions(run, count)));
  const { siftql, fields, close } = await embedded(run, dataset);
  const own: Timings[] = [];
  for (const searches of lists) own.push(await send(siftql, searches));
  await close();
  const peer = timeTantivy(dataset, fields, lists).map(timingsOf);

  const rows = WORKLOADS.flatMap(([workload], n) => {
    const measured = WORKLOADS.length + n;
    return latencyRows(workload, Object.entries({ siftql: own[measured], tantivy: peer[measured] }));
  });
  return { title: titleOf(dataset), columns: ["siftql", "tantivy"], rows };
}

async function embedded(
  { build }: Run,
  { name: index, file }: Dataset,
): Promise<{ siftql: Contender; fields: string[]; close(): Promise<void> }> {
  progress(`siftql imports ${index}`);
  const { openEngine }: typeof Siftql = await import(pathToFileURL(join(build, "src/index.js")).href);
  const engine = await openEngine(join(scratchFolder(), "siftql.db"));
  async function* documents(): AsyncGenerator<{ data: Siftql.JsonObject }[]> {
    for await (const data of documentsIn(file)) yield [{ data }];
  }
  await engine.importDocuments({ index, documents: documents() });
  const { fields } = await engine.optimizeIndex(index);
  const search: Contender["search"] = async ({ text, question }) => {
    const options = { ...(question && AS_QUESTIONS), prefix: false, typos: { enabled: false } };
    const { hits } = await engine.search({ index, query: text, limit: HITS, skipTotal: true, options });
    return hits.map(({ document }) => ({ id: document.id, title: undefined }));
  };
  return {
    siftql: { name: "siftql", search },
    fields: fields.filter(({ searchable }) => searchable).map(({ name }) => name),
    close: () => engine.close(),
  };
}

function timingsOf(searches: readonly Timed[]): Timings {
  const timings = new Timings();
  for (const { milliseconds, hits } of searches) timings.record(milliseconds, hits);
  return timings.checked("tantivy");
}
