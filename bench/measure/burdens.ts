/** What siftql pays for a harder task: each row has a figure "with" it and one "without". */
import { latencyOf } from "../../src/cli/eval/metrics.ts";
import type { Deck } from "../data/workloads.ts";
import type { Search } from "../engines/contender.ts";
import type { Siftql } from "../engines/siftql.ts";
import { atLeast, atMost, type Row } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";
import { CONNECTIONS, inTurn, ROUNDS, send } from "./rounds.ts";
import { timeOf } from "./waiting.ts";

const WRITES_PER_SECOND = 20;
const ROUND_SIZE = 1_500;
const DISTINCT_SEARCHES = 100;

/** The broadest of searches with its total, which counts groups when only one hit of each title is wanted. */
export async function distinctRow(run: Run, siftql: Siftql): Promise<Row> {
  const median = async (search: Search): Promise<number> =>
    latencyOf((await send(siftql, Array(repetitions(run, DISTINCT_SEARCHES)).fill(search))).milliseconds).p50;
  const plain = { text: "a", fullPage: true };
  const values = {
    without: await median(plain),
    with: await median({ ...plain, distinct: siftql.dataset.shape.title }),
  };
  return { label: "`distinct` on `a`, p50", unit: "ms", values, target: atMost(5) };
}

/** Searches a second while documents are written again by the clock. The first round only warms the writer up. */
export async function whileWritingRow(run: Run, siftql: Siftql, deck: Deck): Promise<Row> {
  progress(`${WRITES_PER_SECOND} writes a second`);
  const { sample } = siftql.dataset;
  const size = repetitions(run, ROUND_SIZE);
  const spent = { with: 0, without: 0 };
  const writes: Promise<void>[] = [];
  const write = (): number => writes.push(siftql.write(sample[writes.length % sample.length]));
  for (let round = -1; round < ROUNDS; round++) {
    for (const column of inTurn(["with", "without"] as const, round)) {
      const searches = deck.mixed(size);
      const clock = column === "with" ? setInterval(write, 1000 / WRITES_PER_SECOND) : undefined;
      const time = await timeOf(() => send(siftql, searches, CONNECTIONS)).finally(() => clearInterval(clock));
      await Promise.all(writes);
      if (round >= 0) spent[column] += time;
    }
  }
  const rateOf = (milliseconds: number): number => (ROUNDS * size * 1000) / milliseconds;
  const values = { with: rateOf(spent.with), without: rateOf(spent.without) };
  return {
    label: `${WRITES_PER_SECOND} writes a second: searches a second`,
    unit: "rate",
    values,
    target: atLeast(0.8),
  };
}
