import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { latencyOf } from "../../src/cli/eval/metrics.ts";
import { loadDataset } from "../data/catalog.ts";
import { Deck } from "../data/workloads.ts";
import type { Search } from "../engines/contender.ts";
import { Siftql } from "../engines/siftql.ts";
import { HttpClient, wasRefused } from "../measure/http.ts";
import { inTurn } from "../measure/rounds.ts";
import { timeOf } from "../measure/waiting.ts";
import { atMost, type Outcome, type Row, type Table } from "../report/results.ts";
import { progress, type Run, repetitions, scratchFolder } from "../run.ts";

const ROUNDS = 5;
const REQUESTS = 1_000;
const WARM_UP_ROUNDS = 3;
/** Enough to keep every thread busy while capacity is measured. */
const CONNECTIONS = 8;
const OVERLOAD = 5;
const OVERLOAD_MS = 6_000;
const PROBE_GAP_MS = 100;

/** What HTTP and GraphQL cost, and how the server bears more than it can do. */
export async function* gateway(run: Run): AsyncGenerator<Outcome> {
  const films = await loadDataset(run, "films");
  const deck = new Deck(films);
  const module = join(scratchFolder(), "plugin.mjs");
  writeFileSync(module, "export default { plugins: [{}] };");
  const cached = ["--result-cache-size", "32"];
  const servers = [
    new Siftql(run, films, { flags: cached }),
    ...(run.baseline ? [new Siftql({ ...run, build: run.baseline }, films, { name: "baseline", flags: cached })] : []),
    new Siftql(run, films, { name: "with a plugin", flags: [...cached, "--extend", module] }),
  ];
  for (const server of servers) await server.import();
  const rows = [];
  for (const workload of ["keystrokes", "full page"] as const) {
    rows.push(await cpuPerRequest(run, servers, workload, deck.deal(workload, 20)));
  }
  for (const server of servers) await server.stop();
  const costs = { title: "CPU time of a search from the result cache", columns: servers.map(({ name }) => name), rows };

  const [server] = servers;
  await server.start("--result-cache-size", "0");
  const overloaded = await overload(run, server, deck.deal("question", repetitions(run, REQUESTS)));
  await server.stop();
  yield { name: "gateway", tables: [costs, overloaded] };
}

async function cpuPerRequest(run: Run, servers: readonly Siftql[], label: string, searches: Search[]): Promise<Row> {
  progress(label);
  const count = repetitions(run, REQUESTS);
  const entrants = servers.map((server) => ({ server, times: [] as number[] }));
  for (let round = -WARM_UP_ROUNDS; round < ROUNDS; round++) {
    for (const { server, times } of inTurn(entrants, round)) {
      const before = await cpuMs(server);
      for (let n = 0; n < count; n++) await server.search(searches[n % searches.length]);
      if (round >= 0) times.push(((await cpuMs(server)) - before) / count);
    }
  }
  const values = Object.fromEntries(entrants.map(({ server, times }) => [server.name, latencyOf(times).p50]));
  return { label, unit: "ms", values };
}

async function cpuMs({ serving }: Siftql): Promise<number> {
  const metrics = await (await fetch(new URL("/metrics", serving.url))).text();
  return 1000 * Number(/^process_cpu_seconds_total (\S+)/m.exec(metrics)?.[1]);
}

/** Requests are sent by the clock, whether or not the earlier ones have been answered. */
async function overload(run: Run, server: Siftql, searches: Search[]): Promise<Table> {
  progress("overload");
  const searchAll = (): Promise<unknown> => {
    const left = searches.values();
    const connection = async (): Promise<void> => {
      for (const search of left) await server.search(search);
    };
    return Promise.all(Array.from({ length: CONNECTIONS }, connection));
  };
  await searchAll();
  const capacity = searches.length / (await timeOf(searchAll));
  const duration = repetitions(run, OVERLOAD_MS);
  const start = performance.now();
  const elapsed = (): number => performance.now() - start;

  const probing = probe(server, () => elapsed() < duration);
  let answered = 0;
  const ask = (search: Search): Promise<unknown> =>
    server.search(search).then(
      () => answered++,
      (error) => wasRefused(error) || Promise.reject(error),
    );
  const waits: Promise<number>[] = [];
  for (; elapsed() < duration; await sleep(1)) {
    while (waits.length < OVERLOAD * capacity * Math.min(elapsed(), duration)) {
      waits.push(timeOf(() => ask(searches[waits.length % searches.length])));
      // Promise.all reports a failure, later.
      waits.at(-1)?.catch(() => {});
    }
  }
  const times = await Promise.all(waits);
  const row = (label: string, unit: Row["unit"], value: number): Row => ({ label, unit, values: { siftql: value } });
  const rows = [
    row("searches a second, before", "rate", 1000 * capacity),
    row("searches a second, overloaded", "rate", (1000 * answered) / elapsed()),
    row("refused with 503", "share", 1 - answered / times.length),
    row("any answer, p95", "ms", latencyOf(times).p95),
    { ...row("/healthz, p95", "ms", latencyOf(await probing).p95), target: atMost(250, "value") },
  ];
  return { title: `at ${OVERLOAD} times capacity`, columns: ["siftql"], rows };
}

/** On a new connection each time, as an orchestrator probes. */
async function probe({ serving }: Siftql, goesOn: () => boolean): Promise<number[]> {
  const times = [];
  for (; goesOn(); await sleep(PROBE_GAP_MS)) {
    const client = new HttpClient(serving.url);
    times.push(await timeOf(() => client.json("GET", "/healthz")));
    client.close();
  }
  return times;
}
