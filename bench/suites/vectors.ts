import { statSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { Index, MetricKind, ScalarKind } from "usearch";
import { latencyOf, mean } from "../../src/cli/eval/metrics.ts";
import { numeral } from "../../src/cli/output.ts";
import type { JsonObject } from "../../src/core/json.ts";
import { LocalEmbedder } from "../../src/embedding/local-embedder.ts";
import { passagesOf } from "../../src/embedding/passages.ts";
import { DEFAULT_LOCAL_MODEL } from "../../src/engine/models.ts";
import { DEFAULT_SETTINGS } from "../../src/engine/settings.ts";
import type { Filter } from "../../src/query/filter.ts";
import { openEngine } from "../../src/sqlite/open.ts";
import { grownDataset, loadDataset } from "../data/catalog.ts";
import { documentsIn } from "../data/dataset.ts";
import { Random } from "../data/random.ts";
import { Deck } from "../data/workloads.ts";
import type { Search } from "../engines/contender.ts";
import { cachedModel, type Embed, embedAll, serveEmbeddings } from "../engines/embeddings.ts";
import { Siftql } from "../engines/siftql.ts";
import { send } from "../measure/rounds.ts";
import { timeOf, waitFor } from "../measure/waiting.ts";
import { atLeast, atMost, type Outcome, type Row, type Table } from "../report/results.ts";
import { CACHE, progress, type Run, repetitions, scratchFolder } from "../run.ts";

const QUERIES = 200;
const K = 10;
const RECALL = 0.95;
const MILLION = 1_000_000;
const SAMPLED = 20_000;
/** Each film gets a `bucket` below 1,000, by its position. */
const FILTERS = { "no filter": 1_000, "filter passing 10%": 100, "filter passing 0.1%": 1 };
/** usearch is timed at the first of these that reaches the recall. */
const EXPANSIONS = [16, 24, 32, 48, 64, 96, 128, 256, 512];

interface Films {
  documents: JsonObject[];
  vectors: Float32Array[];
  queries: Float32Array[];
}

type Find = (query: Float32Array) => Promise<number[]> | number[];

export async function* vectors(run: Run): AsyncGenerator<Outcome> {
  const embed = cachedModel();
  const dataset = await loadDataset(run, "films");
  const films: Films = { documents: [], vectors: [], queries: [] };
  progress("embedding the films");
  for await (const film of documentsIn(dataset.file)) {
    const id = films.documents.length;
    films.documents.push({ ...film, id, bucket: id % 1_000 });
    films.vectors.push(await embed(String(passagesOf(film, DEFAULT_SETTINGS)[0].content)));
  }
  const questions = new Deck(dataset).deal("question", repetitions(run, QUERIES));
  for (const { text } of questions) films.queries.push(await embed(text));
  const large = await atScale(run, films);
  yield { name: "vectors", tables: [await nearestFilms(films), large], peers: ["usearch 2.25"] };
}

/** Both run inside the harness. siftql also reads its ten documents, and ranks a hundred. */
async function nearestFilms(films: Films): Promise<Table> {
  progress("nearest films");
  const folder = scratchFolder();
  const endpoint = await serveEmbeddings(cachedModel());
  const path = join(folder, "siftql.db");
  const engine = await openEngine(path, { embedding: endpoint });
  await engine.importDocuments({ index: "films", documents: [films.documents.map((data) => ({ data }))] });
  const { bytesAfter: without } = await engine.optimize();
  const built = await timeOf(async () => {
    await engine.updateIndex("films", { embedding: { model: DEFAULT_LOCAL_MODEL } });
    await waitFor("the vectors", async () => (await engine.embeddingStatus("films"))?.pending === 0);
  });
  const bytes = (await engine.optimize()).bytesAfter - without;
  const own =
    (filter: Filter | undefined): Find =>
    async (query) => {
      const { hits } = await engine.search({
        index: "films",
        filter,
        limit: K,
        options: { vector: Array.from(query) },
      });
      return hits.map(({ document }) => Number(document.id));
    };

  const peer = await usearch(films, join(folder, "usearch"));
  const rows: Row[] = [
    { label: "time to build", unit: "ms", values: { siftql: built, usearch: peer.built } },
    { label: "size", unit: "bytes", values: { siftql: bytes, usearch: peer.bytes } },
  ];
  for (const [label, buckets] of Object.entries(FILTERS)) {
    const filter = buckets < 1_000 ? { field: "bucket", lt: buckets } : undefined;
    const [siftql, other] = [await measure(films, own(filter), truthOf(films, buckets)), filter ? undefined : peer];
    rows.push(
      {
        label: `recall@10, ${label}`,
        unit: "score",
        values: { siftql: siftql.recall, usearch: other?.recall },
        target: atLeast(RECALL, "value"),
      },
      { label: `search p50, ${label}`, unit: "ms", values: { siftql: siftql.p50, usearch: other?.p50 } },
    );
  }
  await engine.close();
  endpoint.close();
  return { title: `vectors of ${numeral(films.vectors.length)} films`, columns: ["siftql", "usearch"], rows };
}

async function usearch(
  films: Films,
  path: string,
): Promise<{ built: number; bytes: number; recall: number; p50: number }> {
  const create = (expansion: number): Index =>
    new Index(films.vectors[0].length, MetricKind.Cos, ScalarKind.F32, 0, 0, expansion);
  const built = await timeOf(() => {
    const index = create(0);
    index.add(BigUint64Array.from(films.vectors.keys(), BigInt), films.vectors, 1);
    index.save(path);
  });
  const truth = truthOf(films, 1_000);
  let measured = { recall: 0, p50: 0 };
  for (const expansion of EXPANSIONS) {
    if (measured.recall >= RECALL) break;
    const index = create(expansion);
    index.load(path);
    measured = await measure(films, (query) => Array.from(index.search(query, K, 1).keys, Number), truth);
  }
  return { built, bytes: statSync(path).size, ...measured };
}

/** By brute force in single precision: for each query, the nearest films among the first buckets. */
function truthOf({ vectors, queries }: Films, buckets: number): Set<number>[] {
  const ids = [...vectors.keys()].filter((id) => id % 1_000 < buckets);
  return queries.map((query) => {
    const scores = Float64Array.from(ids, (id) => dot(query, vectors[id]));
    const least = scores.toSorted().at(-K) ?? -1;
    return new Set(ids.filter((_, n) => scores[n] >= least));
  });
}

async function measure(
  { queries }: Films,
  find: Find,
  truth: readonly Set<number>[],
): Promise<{ recall: number; p50: number }> {
  const [recalls, times]: number[][] = [[], []];
  for (const [n, query] of queries.entries()) {
    recalls.push((await find(query)).filter((id) => truth[n].has(id)).length / Math.min(K, truth[n].size));
  }
  for (const query of queries) times.push(await timeOf(() => find(query)));
  return { recall: mean(recalls), p50: latencyOf(times).p50 };
}

/** The file is kept for later runs, since it takes minutes to build. */
async function atScale(run: Run, films: Films): Promise<Table> {
  const count = run.trial ?? MILLION;
  const path = join(CACHE, "embeddings", `grown-${count}.db`);
  const endpoint = await serveEmbeddings(mixturesOf(films.vectors));
  // The first search after an upgrade may have to wait for a rebuild.
  const patience = ["--search-timeout-ms", "600000", "--operation-timeout-ms", "600000"];
  const flags = ["--db", path, "--embedding-url", endpoint.url, ...patience];
  const siftql = new Siftql(run, await grownDataset(run, Math.min(count, SAMPLED)), { flags });
  await siftql.start();
  const { index } = await siftql.graphql<{ index: unknown }>(
    "query ($index: String!) { index(name: $index) { name } }",
  );
  if (!index) await siftql.serving.client.upload("/indexes/grown/documents", (await grownDataset(run, count)).file);
  await embedAll(siftql);
  await siftql.serving.process.untilIdle();

  const deck = new Deck(siftql.dataset);
  const model = new LocalEmbedder(DEFAULT_LOCAL_MODEL);
  const times: Record<string, number[]> = { words: [], meaning: [], blend: [], embedding: [] };
  for (const round of ["warm-up", "measured"]) {
    progress(`${numeral(count)} vectors, ${round}`);
    const searches: Search[] = [];
    times.embedding = [];
    for (const { text } of deck.deal("words", repetitions(run, 2 * QUERIES))) {
      const embedding = async (): Promise<void> => {
        const [vector] = await model.embed([text], "query", new AbortController().signal);
        searches.push({ text, vector: Array.from(vector) });
      };
      times.embedding.push(await timeOf(embedding));
    }
    times.words = (
      await send(
        siftql,
        searches.map(({ text }) => ({ text, semantic: 0 })),
      )
    ).milliseconds;
    times.meaning = (
      await send(
        siftql,
        searches.map(({ vector }) => ({ text: "", vector })),
      )
    ).milliseconds;
    // In a round of their own, so that the words are not yet cached from the search by words.
    const texts = deck.deal("words", searches.length);
    times.blend = (
      await send(
        siftql,
        searches.map(({ vector }, n) => ({ ...texts[n], vector })),
      )
    ).milliseconds;
  }
  const peak = siftql.peakBytes();
  await Promise.all([siftql.stop(), model.close()]);
  endpoint.close();

  const row = (label: string, kind: string, share: "p50" | "p95"): Row => ({
    label: `${label}, ${share}`,
    unit: "ms",
    values: { siftql: latencyOf(times[kind])[share], "words alone": latencyOf(times.words)[share] },
  });
  return {
    title: `${numeral(count)} vectors`,
    columns: ["siftql", "words alone"],
    rows: [
      row("by vector", "meaning", "p50"),
      { ...row("by vector", "meaning", "p95"), target: atMost(5) },
      row("blend, without embedding", "blend", "p50"),
      row("blend, without embedding", "blend", "p95"),
      { label: "embedding the query, p50", unit: "ms", values: { siftql: latencyOf(times.embedding).p50 } },
      { label: "peak memory", unit: "bytes", values: { siftql: peak }, target: atMost(768 * 2 ** 20, "value") },
    ],
  };
}

/** Vectors that lie as real ones do, with no model: each is a mixture of three films', chosen by its text. */
function mixturesOf(vectors: readonly Float32Array[]): Embed {
  return (text) => {
    const random = new Random(crc32(text));
    const [a, b, c] = [random.pick(vectors), random.pick(vectors), random.pick(vectors)];
    const mixture = new Float32Array(a.length);
    // The difference of two adds variety, and keeps the mixtures from leaning towards the mean of all.
    for (let n = 0; n < a.length; n++) mixture[n] = a[n] + (b[n] - c[n]) / 2;
    return mixture;
  };
}

function dot(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let n = 0; n < a.length; n++) sum += a[n] * b[n];
  return sum;
}
