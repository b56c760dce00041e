import { latencyOf } from "../../src/cli/eval/metrics.ts";
import type { Deck, Workload } from "../data/workloads.ts";
import type { Contender, Search } from "../engines/contender.ts";
import type { Row, Target } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";
import { timeOf } from "./waiting.ts";

export const CONNECTIONS = 16;
export const ROUNDS = 4;
/** Measured, for each workload. Half as many come first. */
const SEARCHES = 1_000;
/** V8 takes thousands of requests to optimise all of their path. */
const WARM_UP_SEARCHES = 5_000;
const THROUGHPUT_ROUND_SIZE = 1_500;
/** Every search is drawn from a document, but a slip can hide it. More misses than both of these are a fault. */
const MAX_EMPTY = { share: 0.1, count: 10 };

/** One contender's answers to one workload. */
export class Timings {
  readonly milliseconds: number[] = [];
  empty = 0;
  /** Of the contender's process, over the searches given to `addAll`. */
  cpuMs: number | undefined;

  async add(contender: Contender, search: Search): Promise<void> {
    const start = performance.now();
    const hits = await contender.search(search);
    this.record(performance.now() - start, hits.length);
  }

  record(milliseconds: number, hits: number): void {
    this.milliseconds.push(milliseconds);
    if (hits === 0) this.empty++;
  }

  async addAll(contender: Contender, searches: readonly Search[]): Promise<void> {
    const before = contender.cpuMs?.();
    for (const search of searches) await this.add(contender, search);
    const after = contender.cpuMs?.();
    if (before !== undefined && after !== undefined) this.cpuMs = (this.cpuMs ?? 0) + after - before;
  }

  /** Finding nothing is quick, and must not pass for speed. */
  checked(what: string): this {
    const { length } = this.milliseconds;
    if (this.empty > Math.max(length * MAX_EMPTY.share, MAX_EMPTY.count))
      throw new Error(`${what}: ${this.empty} of ${length} found nothing.`);
    return this;
  }
}

export interface Race {
  workload: Workload;
  /** The measured ones. */
  searches: Search[];
  /** By contender. */
  timings: Map<string, Timings>;
}

/** Who goes first changes with each round. */
export function inTurn<T>(contenders: readonly T[], round: number): readonly T[] {
  return round % 2 === 0 ? contenders : contenders.toReversed();
}

/** Sends each search once, from so many connections at a time. */
export async function send(contender: Contender, searches: readonly Search[], connections = 1): Promise<Timings> {
  const timings = new Timings();
  await inParallel(searches, connections, (search) => timings.add(contender, search));
  return timings.checked(contender.name);
}

export async function inParallel<T>(items: Iterable<T>, lanes: number, work: (item: T) => unknown): Promise<void> {
  const shared = [...items].values();
  const lane = async (): Promise<void> => {
    for (const item of shared) await work(item);
  };
  await Promise.all(Array.from({ length: lanes }, lane));
}

/** Brings servers that have just started to the speed at which they go on. */
export async function warmUp(
  run: Run,
  contenders: readonly Contender[],
  deck: Deck,
  count = WARM_UP_SEARCHES,
): Promise<void> {
  progress("warm-up");
  const searches = deck.mixed(repetitions(run, count));
  for (const contender of contenders) await send(contender, searches);
}

/** Times one search at a time, in alternating rounds after a warm-up. Each round has new searches, the same for all. */
export async function race(
  run: Run,
  contenders: readonly Contender[],
  deck: Deck,
  workload: Workload,
  count = SEARCHES,
): Promise<Race> {
  progress(workload);
  const practice = deck.deal(workload, repetitions(run, count / 2));
  for (const contender of contenders) await send(contender, practice);

  const rounds = Array.from({ length: ROUNDS }, () => deck.deal(workload, repetitions(run, count / ROUNDS)));
  const entrants = contenders.map((contender) => ({ contender, timings: new Timings() }));
  for (const [round, searches] of rounds.entries()) {
    for (const { contender, timings } of inTurn(entrants, round)) await timings.addAll(contender, searches);
  }
  const timings = new Map(entrants.map(({ contender: { name }, timings }) => [name, timings.checked(name)]));
  return { workload, searches: rounds.flat(), timings };
}

/** Searches a second, by contender. `count` are sent in each round. */
export async function throughput(
  run: Run,
  contenders: readonly Contender[],
  deck: Deck,
  count = THROUGHPUT_ROUND_SIZE,
): Promise<Record<string, number>> {
  progress(`${CONNECTIONS} connections`);
  const size = repetitions(run, count);
  const practice = deck.mixed(ROUNDS * size);
  for (const contender of contenders) await send(contender, practice, CONNECTIONS);

  const spent = Object.fromEntries(contenders.map(({ name }) => [name, 0]));
  for (let round = 0; round < ROUNDS; round++) {
    const searches = deck.mixed(size);
    for (const contender of inTurn(contenders, round)) {
      spent[contender.name] += await timeOf(() => send(contender, searches, CONNECTIONS));
    }
  }
  return Object.fromEntries(contenders.map(({ name }) => [name, (ROUNDS * size * 1000) / spent[name]]));
}

export function latencyRows(
  label: string,
  timings: Iterable<readonly [string, { milliseconds: readonly number[] }]>,
  targets: { p50?: Target; p95?: Target } = {},
): Row[] {
  const latencies = [...timings].map(([name, { milliseconds }]) => ({ name, ...latencyOf(milliseconds) }));
  return (["p50", "p95"] as const).map((percentile) => ({
    label: `${label}, ${percentile}`,
    unit: "ms",
    values: Object.fromEntries(latencies.map((latency) => [latency.name, latency[percentile]])),
    target: targets[percentile],
  }));
}

/** The latencies of a race, and the mean processor time of a search: the client shares the cores, and is not in that. */
export function raceRows({ workload, timings }: Race, target: Target): Row[] {
  const cpu = [...timings].map(([name, { cpuMs, milliseconds }]) => [name, cpuMs && cpuMs / milliseconds.length]);
  return [
    ...latencyRows(workload, timings, { p50: target, p95: target }),
    { label: `${workload}, CPU`, unit: "ms", values: Object.fromEntries(cpu) },
  ];
}

export function emptyAnswers(races: readonly Race[]): string {
  const counts = races.flatMap(({ workload, timings }) =>
    [...timings]
      .filter(([, { empty }]) => empty > 0)
      .map(([name, { empty, milliseconds }]) => `${name}, ${workload}: ${empty} of ${milliseconds.length}`),
  );
  return counts.length === 0 ? "Every search found something." : `Searches that found nothing: ${counts.join("; ")}.`;
}
