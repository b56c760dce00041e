import { DEFAULT_CACHE_BYTES } from "../../src/sqlite/open.ts";
import { grownDataset } from "../data/catalog.ts";
import { titleOf } from "../data/dataset.ts";
import { Deck } from "../data/workloads.ts";
import type { Server } from "../engines/contender.ts";
import { Meilisearch } from "../engines/meilisearch.ts";
import { Siftql } from "../engines/siftql.ts";
import { emptyAnswers, type Race, race, raceRows, throughput, warmUp } from "../measure/rounds.ts";
import { eachOf, firstSearch, importRows } from "../measure/server-costs.ts";
import { atLeast, atMost, type Outcome, type Row } from "../report/results.ts";
import type { Run } from "../run.ts";

export const GROWN_DOCUMENTS = 2_000_000;
/** Fewer than in the speed suite, since each search takes several times as long. */
const SEARCHES = { warmUp: 1_000, workload: 300, question: 80, round: 300 };
/** Each is counted, so they are limited only for a search that can never finish. */
const RETRIES = 100;
const MEMORY_BOUND = atMost(768 * 2 ** 20, "value");

/** The speed suite at a size where a design shows. The made-up documents have `votes`, so every search is boosted. */
export async function* growth(run: Run): AsyncGenerator<Outcome> {
  const dataset = await grownDataset(run, run.trial ?? run.documents);
  const deck = new Deck(dataset);
  const scale = Math.ceil(dataset.count / GROWN_DOCUMENTS);
  const flags = scale > 1 ? ["--cache-size", `${(scale * DEFAULT_CACHE_BYTES) / 2 ** 20}MB`] : [];
  const siftql = new Siftql(run, dataset, { retries: RETRIES, flags });
  const imports = { [siftql.name]: await siftql.import() };
  const searched = await siftql.searchedFields();
  await siftql.serving.process.untilIdle();
  const peer = run.alone ? undefined : new Meilisearch(run, dataset);
  if (peer) imports[peer.name] = await peer.import(searched);
  const servers: Server[] = peer ? [siftql, peer] : [siftql];
  for (const server of servers) await server.stop();
  const imported = await importRows(servers, imports);

  const [opening] = deck.deal("words", 1);
  const start = await eachOf(servers, (server) => firstSearch(server, opening));
  await warmUp(run, servers, deck, SEARCHES.warmUp);
  const races: Race[] = [];
  for (const workload of deck.workloads.filter((name) => name !== "boosted"))
    races.push(await race(run, servers, deck, workload, SEARCHES[workload === "question" ? workload : "workload"]));
  const rate = await throughput(run, servers, deck, SEARCHES.round);
  const peak = await eachOf(servers, (server) => server.peakBytes());
  for (const server of servers) await server.stop();

  const rows: Row[] = [
    ...imported,
    ...races.flatMap((one) => raceRows(one, atMost(1))),
    { label: "searches a second", unit: "rate", values: rate, target: atLeast(1) },
    { label: "timeouts", unit: "count", values: { [siftql.name]: siftql.timeouts }, target: atMost(0, "value") },
    { label: "refused with 503", unit: "count", values: { [siftql.name]: siftql.refusals } },
    { label: "peak memory under searches", unit: "bytes", values: peak, target: scale > 1 ? undefined : MEMORY_BOUND },
    { label: "first search after start", unit: "ms", values: start },
  ];
  yield {
    name: run.documents === GROWN_DOCUMENTS ? "growth" : `growth-${run.documents}`,
    tables: [{ title: titleOf(dataset), columns: servers.map(({ name }) => name), rows }],
    notes: [emptyAnswers(races), ...(scale > 1 ? [`siftql ran with \`${flags.join(" ")}\`.`] : [])],
    peers: peer && [peer.version],
  };
}
