import { setTimeout as sleep } from "node:timers/promises";
import { numeral } from "../../src/cli/output.ts";
import type { JsonObject } from "../../src/core/json.ts";
import { Random } from "../data/random.ts";
import { textAt, wordsOf } from "../data/shape.ts";
import { Deck } from "../data/workloads.ts";
import type { Siftql } from "../engines/siftql.ts";
import { inParallel, latencyRows, send, Timings } from "../measure/rounds.ts";
import { connect, Subscriber } from "../measure/subscriber.ts";
import { timeOf, waitFor } from "../measure/waiting.ts";
import { atLeast, atMost, type Table } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";

const SUBSCRIPTIONS = 5_000;
const PER_SOCKET = 50;
const WRITES = 60;
const WARM_UP_WRITES = 10;
const WRITE_GAP_MS = 200;
const PATIENCE_MS = 30_000;

const KINDS = {
  liveSearch:
    "subscription ($index: String!, $text: String!) { liveSearch(index: $index, query: $text) { total hits { documentId } } }",
  documentMatched:
    "subscription ($index: String!, $text: String!) { documentMatched(index: $index, query: $text) { hit { documentId } } }",
};

interface Figures {
  writes: number[];
  searchesPerSecond: number;
  /** From sending a write until the subscriber to its title has heard. */
  pushes: number[];
}

/** Each subscribes to the first words of another title, and each write is a copy of one of those documents. */
export async function manySubscriptions(run: Run, siftql: Siftql): Promise<Table[]> {
  const { sample, shape, name: index } = siftql.dataset;
  const queryOf = (film: JsonObject): string => wordsOf(textAt(film, shape.title).toLowerCase()).slice(0, 3).join(" ");
  const byQuery = new Map(sample.map((film) => [queryOf(film), film]));
  const queries = [...byQuery.keys()].filter(Boolean).slice(0, repetitions(run, SUBSCRIPTIONS));
  const random = new Random(14);
  const deck = new Deck(siftql.dataset);
  let written = 0;

  const writeSteadily = async (count: number, subscribers?: Map<string, Subscriber>) => {
    const writes: number[] = [];
    const pushes: Promise<number>[] = [];
    for (let n = 0; n < count; n++) {
      const query = random.pick(queries);
      const sent = performance.now();
      writes.push(await timeOf(() => siftql.write({ ...byQuery.get(query), id: `copy${written++}` })));
      const subscriber = subscribers?.get(query);
      await sleep(sent + WRITE_GAP_MS - performance.now());
      if (subscriber)
        pushes.push(
          waitFor(`a push for "${query}"`, () => subscriber.heardAfter(sent), PATIENCE_MS).then((at) => at - sent),
        );
    }
    return { writes, pushes: await Promise.all(pushes) };
  };

  /** Writes alone, and then beside one client that searches as fast as it can. */
  const measure = async (subscribers?: Map<string, Subscriber>): Promise<Figures> => {
    await writeSteadily(repetitions(run, WARM_UP_WRITES));
    const { writes } = await writeSteadily(repetitions(run, WRITES));
    const searches = deck.mixed(repetitions(run, 50_000));
    const timings = new Timings();
    let isWriting = true;
    const start = performance.now();
    const [{ pushes }] = await Promise.all([
      writeSteadily(repetitions(run, WRITES), subscribers).finally(() => {
        isWriting = false;
      }),
      inParallel(searches, 1, (search) => isWriting && timings.add(siftql, search)),
    ]);
    const seconds = (performance.now() - start) / 1000;
    return { writes, pushes, searchesPerSecond: timings.checked(siftql.name).milliseconds.length / seconds };
  };

  await send(siftql, deck.mixed(repetitions(run, 5_000)));
  progress("no subscriptions");
  const idle = await measure();
  const tables: Table[] = [];
  for (const [kind, operation] of Object.entries(KINDS)) {
    const title = `${numeral(queries.length)} distinct ${kind} subscriptions, 5 writes a second`;
    progress(title);
    const subscribers = new Map<string, Subscriber>();
    for (let from = 0; from < queries.length; from += PER_SOCKET) {
      const socket = connect(siftql.serving.url);
      const opened = queries.slice(from, from + PER_SOCKET).map((text) => {
        const subscriber = new Subscriber(socket, operation, { index, text });
        subscribers.set(text, subscriber);
        return subscriber;
      });
      const isReady = (each: Subscriber): boolean =>
        each.isConnected && (kind !== "liveSearch" || each.heardAfter(0) !== undefined);
      await waitFor("subscriptions to open", () => opened.every(isReady), PATIENCE_MS);
    }
    await siftql.serving.process.untilIdle();
    tables.push(tableOf(title, await measure(subscribers), idle));
    await Promise.all(Array.from(subscribers.values(), (subscriber) => subscriber.close()));
  }
  return tables;
}

function tableOf(title: string, subscribed: Figures, idle: Figures): Table {
  const both = Object.entries({ subscribed, idle });
  const writes = both.map(([name, { writes }]) => [name, { milliseconds: writes }] as const);
  const rates = Object.fromEntries(both.map(([name, { searchesPerSecond }]) => [name, searchesPerSecond]));
  return {
    title,
    columns: both.map(([name]) => name),
    rows: [
      ...latencyRows("write", writes, { p50: atMost(2), p95: atMost(2) }),
      { label: "searches a second", unit: "rate", values: rates, target: atLeast(0.7) },
      ...latencyRows("write to push", [["subscribed", { milliseconds: subscribed.pushes }]], {
        p95: atMost(250, "value"),
      }),
    ],
  };
}
