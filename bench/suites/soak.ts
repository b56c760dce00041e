import { setTimeout as sleep } from "node:timers/promises";
import { latencyOf } from "../../src/cli/eval/metrics.ts";
import { loadDataset } from "../data/catalog.ts";
import { Random } from "../data/random.ts";
import { Deck } from "../data/workloads.ts";
import { Siftql } from "../engines/siftql.ts";
import { wasRefused } from "../measure/http.ts";
import { Subscriber } from "../measure/subscriber.ts";
import { waitFor } from "../measure/waiting.ts";
import { atMost, type Outcome, type Row } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";

const DURATION_MS = 60_000;
const HEAP_MEGABYTES = 512;
/** Small enough to be full early, so that what still grows is a leak. */
const CACHE_MEGABYTES = 64;
const CONNECTIONS = { searches: 48, writes: 8, subscriptions: 8 };
const SUBSCRIPTION_MS = 500;
const PUSH_PATIENCE_MS = 30_000;
const MEMORY_SAMPLES = 120;
/** What passes for flat, from the third quarter of the run to the last. The first half fills the caches. */
const FLAT = atMost(1.1);

const SUBSCRIPTIONS = [
  "subscription ($index: String!) { indexChanged(index: $index) { ids documents { data } } }",
  "subscription ($index: String!) { documentMatched(index: $index) { hit { documentId } } }",
  "subscription ($index: String!, $text: String!) { liveSearch(index: $index, query: $text) { total hits { documentId } } }",
];

type Activity = keyof typeof CONNECTIONS;

export async function* soak(run: Run): AsyncGenerator<Outcome> {
  const films = await loadDataset(run, "films");
  const siftql = new Siftql(run, films, {
    flags: ["--cache-size", String(CACHE_MEGABYTES)],
    nodeFlags: [`--max-old-space-size=${HEAP_MEGABYTES}`],
  });
  await siftql.import();
  await siftql.stop();
  await siftql.start();

  const duration = repetitions(run, DURATION_MS);
  progress(`soaking for ${duration / 1000} s`);
  const end = performance.now() + duration;
  const isOver = (): boolean => performance.now() >= end;
  const activities = activitiesOn(siftql, isOver);
  const done = { searches: 0, writes: 0, subscriptions: 0 };
  const errors: string[] = [];
  let refused = 0;
  const repeat = async (activity: Activity): Promise<void> => {
    while (!isOver()) {
      await activities[activity]().then(
        () => done[activity]++,
        (error: Error) => (wasRefused(error) ? refused++ : errors.push(`${activity}: ${error.message}`)),
      );
    }
  };
  const names = Object.keys(CONNECTIONS) as Activity[];
  const lanes = names.flatMap((activity) => Array.from({ length: CONNECTIONS[activity] }, () => repeat(activity)));
  const [memory] = await Promise.all([sampleMemory(siftql, duration, isOver), ...lanes]);
  await siftql.stop();

  const count = (label: string, value: number): Row => ({ label, unit: "count", values: { siftql: value } });
  const counts = [
    ...names.map((activity) => count(activity, done[activity])),
    count("refused with 503", refused),
    { ...count("errors", errors.length), target: atMost(0, "value") },
  ];
  const values = Object.fromEntries([4, 3, 2, 1].map((n) => [`quarter ${n}`, medianOfQuarter(memory, n - 1)]));
  const resident: Row = { label: "resident, median", unit: "bytes", values, target: FLAT };
  yield {
    name: "soak",
    tables: [
      { title: `${duration / 1000} s from ${lanes.length} connections`, columns: ["siftql"], rows: counts },
      { title: "memory", columns: Object.keys(resident.values), rows: [resident] },
    ],
    failure: errors.length > 0 ? `${errors.length} errors. The first: ${errors[0]}` : undefined,
  };
}

function activitiesOn(siftql: Siftql, isOver: () => boolean): Record<Activity, () => Promise<unknown>> {
  const { dataset } = siftql;
  const deck = new Deck(dataset);
  const random = new Random(6);
  return {
    searches: () => siftql.search(random.pick(deck.deal(random.pick(deck.workloads), 5))),
    writes: () => siftql.write({ ...random.pick(dataset.sample), id: random.pick(dataset.sample).id }),
    subscriptions: async () => {
      const [{ text }] = deck.deal("words", 1);
      const subscriber = new Subscriber(siftql.serving.url, random.pick(SUBSCRIPTIONS), { index: dataset.name, text });
      try {
        await sleep(SUBSCRIPTION_MS);
        await waitFor("a push", () => subscriber.heardAfter(0) ?? isOver(), PUSH_PATIENCE_MS);
      } finally {
        await subscriber.close();
      }
    },
  };
}

async function sampleMemory(siftql: Siftql, duration: number, isOver: () => boolean): Promise<number[]> {
  const samples: (number | undefined)[] = [];
  while (!isOver()) {
    samples.push(siftql.serving.process.memory("now"));
    await sleep(duration / MEMORY_SAMPLES);
  }
  return samples.filter((bytes) => bytes !== undefined);
}

function medianOfQuarter(samples: readonly number[], quarter: number): number | undefined {
  return latencyOf(samples.slice((samples.length * quarter) / 4, (samples.length * (quarter + 1)) / 4)).p50;
}
