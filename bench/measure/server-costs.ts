import { latencyOf } from "../../src/cli/eval/metrics.ts";
import type { Shape } from "../data/shape.ts";
import type { ImportCost, Search, Server } from "../engines/contender.ts";
import { atMost, type Row } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";
import { inTurn } from "./rounds.ts";
import { diskBytes } from "./server-process.ts";
import { timeOf } from "./waiting.ts";

const WRITES = 30;
const WARM_UP_WRITES = 3;

/** One figure of each server, by its name. */
export async function eachOf(
  servers: readonly Server[],
  measure: (server: Server) => Promise<number> | number | undefined,
): Promise<Row["values"]> {
  const figures: Row["values"] = {};
  for (const server of servers) figures[server.name] = await measure(server);
  return figures;
}

/** For servers that have been stopped after their imports. */
export async function importRows(servers: readonly Server[], imports: Record<string, ImportCost>): Promise<Row[]> {
  const time = await eachOf(servers, ({ name }) => imports[name].milliseconds);
  const disk = await eachOf(servers, ({ folder }) => diskBytes(folder));
  const peak = await eachOf(servers, ({ name }) => imports[name].peakBytes);
  return [
    { label: "import until searchable", unit: "ms", values: time, target: atMost(0.2) },
    { label: "size on disk", unit: "bytes", values: disk, target: atMost(0.3) },
    { label: "peak memory in import", unit: "bytes", values: peak, target: atMost(0.5) },
  ];
}

/** From the start of a stopped server's process until its first answer. */
export function firstSearch(server: Server, search: Search): Promise<number> {
  return timeOf(async () => {
    await server.start();
    if ((await server.search(search)).length === 0) throw new Error(`${server.name} found nothing after its start.`);
  });
}

/** The median time from sending a new document until a search has returned it, by server. */
export async function writeUntilSearchable(
  run: Run,
  servers: readonly Server[],
  { title }: Shape,
): Promise<Record<string, number>> {
  progress("single writes");
  const entrants = servers.map((server) => ({ server, times: [] as number[] }));
  for (let n = -WARM_UP_WRITES; n < repetitions(run, WRITES); n++) {
    const id = `written${n + WARM_UP_WRITES}`;
    for (const { server, times } of inTurn(entrants, n)) {
      const time = await timeOf(async () => {
        await server.write({ id, [title]: id });
        const hits = await server.search({ text: id });
        if (!hits.some((hit) => hit.id === id)) throw new Error(`${server.name} does not find what it was just sent.`);
      });
      if (n >= 0) times.push(time);
    }
  }
  return Object.fromEntries(entrants.map(({ server, times }) => [server.name, latencyOf(times).p50]));
}
