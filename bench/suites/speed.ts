import { loadDataset } from "../data/catalog.ts";
import { type Dataset, titleOf } from "../data/dataset.ts";
import { Deck } from "../data/workloads.ts";
import type { Library } from "../engines/contender.ts";
import { loadFts5 } from "../engines/fts5.ts";
import { loadMiniSearch, loadOrama } from "../engines/in-memory.ts";
import { importIntoBoth, type Pair } from "../engines/pair.ts";
import { distinctRow, whileWritingRow } from "../measure/burdens.ts";
import { emptyAnswers, type Race, race, raceRows, Timings, throughput, warmUp } from "../measure/rounds.ts";
import { eachOf, firstSearch, importRows, writeUntilSearchable } from "../measure/server-costs.ts";
import { atLeast, atMost, type Outcome, type Row } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";

/** Fewer than of the other workloads, since each takes many times as long. */
const QUESTIONS = 200;
/** A library can take a quarter of a second for one broad search, so it gets as many as fit in this time. */
const LIBRARY_BUDGET_MS = 1_500;
const LIBRARY_WARM_UP = 10;

export async function* speed(run: Run): AsyncGenerator<Outcome> {
  for (const name of run.data) yield await speedOn(run, await loadDataset(run, name));
}

async function speedOn(run: Run, dataset: Dataset): Promise<Outcome> {
  const deck = new Deck(dataset);
  const pair = await importIntoBoth(run, dataset);
  const { servers, siftql } = pair;
  await pair.stop();
  const [importTime, disk, importPeak] = await importRows(servers, pair.imports);
  const [opening] = deck.deal("words", 1);
  const start = await eachOf(servers, (server) => firstSearch(server, opening));

  await warmUp(run, servers, deck);
  const races: Race[] = [];
  for (const workload of deck.workloads)
    races.push(await race(run, servers, deck, workload, workload === "question" ? QUESTIONS : undefined));
  const distinct = await distinctRow(run, siftql);
  const rate = await searchRate(run, pair, deck);
  const whileWriting = await whileWritingRow(run, siftql, deck);
  const write = await writeUntilSearchable(run, servers, dataset.shape);
  await pair.stop();

  // Last, since their heaps would lengthen the pauses of this process, which is the servers' client.
  const libraries: Pick<Library, "name" | "version">[] = [];
  for (const load of dataset.name === "films" ? [loadFts5, loadMiniSearch, loadOrama] : [loadFts5]) {
    const began = performance.now();
    const library = await load(dataset, pair.searched);
    const { name, version } = library;
    importTime.values[name] = performance.now() - began;
    disk.values[name] = library.diskBytes;
    await joinRaces(run, library, races, deck);
    libraries.push({ name, version });
  }

  const workers = run.workers > 1 ? `, ${run.workers} workers` : "";
  const rows: Row[] = [
    importTime,
    disk,
    importPeak,
    ...races.flatMap((one) => raceRows(one, atMost(one.workload === "question" ? 1 : 0.7))),
    { label: `searches a second${workers}`, unit: "rate", values: rate, target: atLeast(1.25) },
    { label: "one write until searchable", unit: "ms", values: write, target: atMost(0.1) },
    { label: "first search after start", unit: "ms", values: start, target: atMost(1000, "value") },
  ];
  return {
    name: `speed-${dataset.name}`,
    tables: [
      { title: titleOf(dataset), columns: [...servers, ...libraries].map(({ name }) => name), rows },
      { title: "siftql alone", columns: ["with", "without"], rows: [whileWriting, distinct] },
    ],
    notes: [`Searched fields: ${pair.searched.join(", ")}.`, emptyAnswers(races)],
    peers: [pair.meilisearch, ...libraries].map(({ version }) => version),
  };
}

async function searchRate(run: Run, { siftql, servers }: Pair, deck: Deck): Promise<Row["values"]> {
  if (run.workers > 1) {
    await siftql.stop();
    await siftql.start("--workers", String(run.workers));
  }
  return throughput(run, servers, deck);
}

/** Gives a library the searches that the servers had. */
async function joinRaces(run: Run, library: Library, races: readonly Race[], deck: Deck): Promise<void> {
  progress(library.name);
  for (const { workload, searches, timings } of races) {
    if (!library.workloads.includes(workload)) continue;
    const warmBy = performance.now() + LIBRARY_BUDGET_MS / 5;
    for (const search of deck.deal(workload, repetitions(run, LIBRARY_WARM_UP))) {
      if (performance.now() < warmBy) await library.search(search);
    }
    const own = new Timings();
    const deadline = performance.now() + repetitions(run, LIBRARY_BUDGET_MS);
    for (const search of searches) if (performance.now() < deadline) await own.add(library, search);
    timings.set(library.name, own);
  }
}
