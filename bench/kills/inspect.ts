import assert from "node:assert/strict";
import type Database from "better-sqlite3";
import type { Engine } from "../../src/engine/engine.ts";
import { follow } from "../../src/ingest/follow/follower.ts";
import type { SqliteEngine } from "../../src/sqlite/open.ts";
import { BALLAST, followingOf, importSize, type Kind, SLOTS, type Turns } from "./work.ts";

/** What was known before a kill. */
export interface Expected {
  kind: Kind;
  /** When the victim started. */
  before: Turns;
  cursor: string;
  /** The last turns that it said had returned. */
  returned: Turns;
  application: Database.Database | undefined;
}

/** Throws unless every turn that returned is there, and none is there in part. Returns the turns that are. */
export async function inspect(engine: SqliteEngine, expected: Expected): Promise<Turns> {
  const { kind, returned, application } = expected;
  assert.deepEqual((await engine.check()).problems, []);
  const write = await inspectWrites(engine, expected);
  let { job } = returned;
  if (kind === "imports") job = await inspectImports(engine);
  if (kind === "rebuilds") job = await inspectRebuilds(engine);
  if (application) await inspectFollowing(engine, application);
  for (const [name, turn] of Object.entries({ write, job })) {
    const said = returned[name as keyof Turns];
    assert.ok(turn === said || turn === said + 1, `${name} ${said} had returned, and the file is at ${turn}`);
  }
  return { write, job };
}

async function inspectWrites(engine: Engine, { before, cursor }: Expected): Promise<number> {
  const [last] = await engine.getDocuments("left", ["last"]);
  const turn = Number(last?.data.turn ?? 0);
  const lastTurns = (count: number): number[] =>
    Array.from({ length: Math.min(count, turn) }, (_, back) => turn - back);
  assert.deepEqual(await turnsIn(engine, "left"), lastTurns(SLOTS));
  assert.deepEqual(await turnsIn(engine, "right"), lastTurns(SLOTS / 2));
  assert.equal(await engine.countDocuments("right"), BALLAST + lastTurns(SLOTS / 2).length);

  const logged: string[] = [];
  for (let after = cursor, hasMore = true; hasMore; ) {
    const page = await engine.changes({ index: "left", after });
    logged.push(...page.changes.map(({ ids }) => ids[0]));
    ({ cursor: after, hasMore } = page);
  }
  const written = lastTurns(turn - before.write).map((each) => String(each % SLOTS));
  assert.deepEqual(logged, written.reverse(), "the change log differs from the writes");
  return turn;
}

/** Of the notes that a search finds, the newest first. */
async function turnsIn(engine: Engine, index: string): Promise<number[]> {
  const { hits } = await engine.search({
    index,
    query: "note*",
    limit: 2 * SLOTS,
    options: { typos: { enabled: false } },
  });
  return hits.map(({ document }) => Number(document.data.turn)).sort((a, b) => b - a);
}

async function inspectImports(engine: Engine): Promise<number> {
  const [first] = await engine.getDocuments("bulk", ["n0"]);
  const turn = Number(first?.data.turn ?? 0);
  assert.equal(await engine.countDocuments("bulk"), importSize(turn));
  if (turn === 0) return turn;
  const { total } = await engine.search({
    index: "bulk",
    query: "lamp",
    filter: { field: "turn", eq: turn },
    limit: 0,
  });
  assert.equal(total, importSize(turn), "the index holds documents of two imports");
  return turn;
}

async function inspectRebuilds(engine: Engine): Promise<number> {
  const settings = (await engine.listIndexes()).find(({ name }) => name === "right")?.settings;
  const turn = Number(settings?.extraStopWords[0]);
  const options = { typos: { enabled: false } };
  const { total } = await engine.search({ index: "right", query: "lamps", options, limit: 0 });
  assert.equal(total, turn % 2 === 0 ? BALLAST : 0, "the index was not built with its settings");
  return turn;
}

/** A new follower takes over, and must bring the index to just what the table holds. */
async function inspectFollowing(engine: SqliteEngine, application: Database.Database): Promise<void> {
  const stopping = new AbortController();
  const { ended } = await follow(engine, followingOf(engine.path), stopping.signal);
  stopping.abort();
  await ended;
  const { hits } = await engine.search({ index: "items", sort: [{ field: "id" }], limit: 1_000 });
  const rows = application.prepare("SELECT * FROM items ORDER BY id").all();
  assert.deepEqual(
    hits.map(({ document }) => document.data),
    rows,
  );
}
