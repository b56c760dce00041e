import Database from "better-sqlite3";
import { expect, onTestFinished, vi } from "vitest";
import type { JsonObject } from "../../src/core/json.ts";
import type { Engine } from "../../src/engine/engine.ts";
import { withSource } from "../../src/ingest/follow/address.ts";
import { type FollowOptions, follow } from "../../src/ingest/follow/follower.ts";
import { Mirror } from "../../src/ingest/follow/mirror.ts";
import { type Log, Notices } from "../../src/ingest/follow/notices.ts";
import type { Reader, Unfollowed } from "../../src/ingest/follow/source.ts";
import { temporaryPath } from "./engine.ts";

/** Runs the check until it passes. */
export function eventually<T>(check: () => T | Promise<T>): Promise<T> {
  return vi.waitFor(check, { timeout: 30_000, interval: 25 });
}

/** Someone's own SQLite database, open as its application would have it. */
export function application(sql: string, name = "app.db"): Database.Database {
  const db = new Database(temporaryPath(name));
  onTestFinished(() => void db.close());
  db.pragma("synchronous = OFF");
  return db.exec(sql);
}

export function schemaOf(db: Database.Database): unknown[] {
  return db.prepare("SELECT name, sql FROM sqlite_master ORDER BY name").all();
}

export function collectingLog(): Log & { messages: string[] } {
  const messages: string[] = [];
  const note = (message: string): void => void messages.push(message);
  return { messages, info: note, warn: note };
}

export async function documentsById(engine: Engine, index: string): Promise<Record<string, JsonObject>> {
  const documents: [string, JsonObject][] = [];
  for await (const batch of engine.exportDocuments(index, { whole: true })) {
    for (const { id, data } of batch) documents.push([id, data]);
  }
  return Object.fromEntries(documents);
}

export interface TestFollower {
  messages: string[];
  ended: Promise<void>;
  stop(): Promise<void>;
  /** Waits until the index holds exactly these documents, by id. */
  holds(documents: Record<string, unknown>): Promise<void>;
}

/** Follows table `t` into index `t` until the test ends. No periodic comparison comes to the feed's aid. */
export async function following(
  engine: Engine,
  db: { name: string },
  options: Partial<FollowOptions> = {},
): Promise<TestFollower> {
  const log = collectingLog();
  const stopping = new AbortController();
  const all = { source: db.name, table: "t", index: "t", home: "here", compareEveryMs: 3_600_000, log, ...options };
  const { ended } = await follow(engine, all, stopping.signal);
  const stop = (): Promise<void> => {
    stopping.abort();
    return ended;
  };
  onTestFinished(stop);
  return {
    messages: log.messages,
    ended,
    stop,
    holds: (documents) => eventually(async () => expect(await documentsById(engine, all.index)).toEqual(documents)),
  };
}

/** For the rest of the test no comparison finds anything and no copy is made, so a change must come through the feed. */
export function feedAlone(engine: Engine): void {
  const spies = [
    vi.spyOn(Mirror.prototype, "compare").mockImplementation(async function* () {}),
    vi.spyOn(engine, "importDocuments").mockRejectedValue(new Error("The test allows no new copy.")),
  ];
  onTestFinished(() => {
    for (const spy of spies) spy.mockRestore();
  });
}

export function unfollow(
  db: { name: string },
  table?: string,
  leaves = (_: Reader): boolean => true,
): Promise<Unfollowed[]> {
  return withSource(db.name, { notices: new Notices(collectingLog()) }, (source) => source.unfollow(table, leaves));
}
