import { setTimeout as sleep } from "node:timers/promises";
import { numeral } from "../../src/cli/output.ts";
import { loadDataset } from "../data/catalog.ts";
import type { Dataset } from "../data/dataset.ts";
import { textAt, wordsOf } from "../data/shape.ts";
import { Deck } from "../data/workloads.ts";
import { Siftql } from "../engines/siftql.ts";
import { inParallel, latencyRows, send, Timings } from "../measure/rounds.ts";
import { Subscriber } from "../measure/subscriber.ts";
import { waitFor } from "../measure/waiting.ts";
import { atMost, type Outcome, type Row, type Table } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";
import { manySubscriptions } from "./many-subscriptions.ts";

const SUBSCRIBERS = 1_000;
const DISTINCT_QUERIES = 100;
const WRITES = 15;
const WARM_UP_WRITES = 2;
/** Keeps writes apart, so that each push answers one, and none is held back to go out with the next. */
const QUIET_MS = 300;
const PUSH_PATIENCE_MS = 30_000;
/** More than fit into an import. Dealt beforehand, so that dealing takes no time from it. */
const SEARCHES_IN_IMPORT = 50_000;

const CHANGES = "subscription ($index: String!) { indexChanged(index: $index) { ids } }";
const LIVE_SEARCH =
  "subscription ($index: String!, $text: String!) { liveSearch(index: $index, query: $text) { total hits { documentId } } }";

export async function* live(run: Run): AsyncGenerator<Outcome> {
  const films = await loadDataset(run, "films");
  const dictionary = await loadDataset(run, "dictionary");
  const siftql = new Siftql(run, films, { flags: ["--max-subscriptions", "0"] });
  await siftql.import();
  const tables = [
    ...(await manySubscriptions(run, siftql)),
    await pushes(run, siftql),
    await searchesInImport(run, siftql, dictionary),
  ];
  await siftql.stop();
  yield { name: "live", tables };
}

async function pushes(run: Run, siftql: Siftql): Promise<Table> {
  const { sample, shape, name: index } = siftql.dataset;
  const titleWords = sample.flatMap((film) => wordsOf(textAt(film, shape.title).toLowerCase()));
  const words = [...new Set(titleWords.filter((word) => word.length > 5))].slice(0, DISTINCT_QUERIES);
  const count = repetitions(run, SUBSCRIBERS);
  let written = 0;
  // It holds every word, so it changes every subscriber's total.
  const write = (): Promise<void> => siftql.write({ id: `pushed${written++}`, [shape.title]: words.join(" ") });

  const measure = async (label: string, query: string, textOf: (n: number) => string | undefined): Promise<Row[]> => {
    progress(label);
    const subscribers: Subscriber[] = [];
    await inParallel(Array(count).keys(), 50, (n) => {
      const subscriber = new Subscriber(siftql.serving.url, query, { index, text: textOf(n) });
      subscribers.push(subscriber);
      // A live search opens with its first result.
      const isReady = (): boolean =>
        subscriber.isConnected && (query === CHANGES || subscriber.heardAfter(0) !== undefined);
      return waitFor("a subscription to open", isReady, PUSH_PATIENCE_MS);
    });
    const milliseconds: number[] = [];
    for (let n = -WARM_UP_WRITES; n < repetitions(run, WRITES); n++) {
      const delays = await delaysOf(write, subscribers);
      if (n >= 0) milliseconds.push(...delays);
    }
    await Promise.all(subscribers.map((subscriber) => subscriber.close()));
    return latencyRows(label, [["siftql", { milliseconds }]]);
  };

  const rows = [
    ...(await measure("indexChanged", CHANGES, () => undefined)),
    ...(await measure("liveSearch, one query", LIVE_SEARCH, () => words[0])),
    ...(await measure(`liveSearch, ${words.length} queries`, LIVE_SEARCH, (n) => words[n % words.length])),
  ];
  return { title: `write to push, ${numeral(count)} subscribers`, columns: ["siftql"], rows };
}

/** From sending one write until each subscriber has heard. */
async function delaysOf(write: () => Promise<void>, subscribers: readonly Subscriber[]): Promise<number[]> {
  await sleep(QUIET_MS);
  const sent = performance.now();
  await write();
  const haveHeard = (): boolean => subscribers.every((subscriber) => subscriber.heardAfter(sent));
  await waitFor("every subscriber to hear of a write", haveHeard, PUSH_PATIENCE_MS);
  return subscribers.map((subscriber) => Number(subscriber.heardAfter(sent)) - sent);
}

async function searchesInImport(run: Run, siftql: Siftql, bulk: Dataset): Promise<Table> {
  const deck = new Deck(siftql.dataset);
  await send(siftql, deck.mixed(repetitions(run, 2_000)));
  const idle = await send(siftql, deck.mixed(repetitions(run, 2_000)));

  progress(`searches while ${bulk.name} is imported`);
  const searches = deck.mixed(SEARCHES_IN_IMPORT);
  const busy = new Timings();
  let isImporting = true;
  const importing = siftql.serving.client.upload(`/indexes/${bulk.name}/documents`, bulk.file).finally(() => {
    isImporting = false;
  });
  const searching = inParallel(searches, 1, (search) => isImporting && busy.add(siftql, search));
  await Promise.all([importing, searching]);

  const timings = Object.entries({ "in import": busy.checked("in import"), idle });
  const title = `searching the films while the ${bulk.name} is imported`;
  return {
    title,
    columns: timings.map(([name]) => name),
    rows: latencyRows("mixed searches", timings, { p95: atMost(2) }),
  };
}
