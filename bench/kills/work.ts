/** What the victim does, turn by turn. The state after any turn follows from its number alone. */
import type { JsonObject } from "../../src/core/json.ts";
import type { IndexSettingsInput } from "../../src/engine/settings.ts";
import type { ImportRequest, Write } from "../../src/engine/writes.ts";
import type { FollowOptions } from "../../src/ingest/follow/follower.ts";

/** Small writes go on beside each of the others. */
export const KINDS = ["writes", "imports", "rebuilds", "merges", "following"] as const;
export type Kind = (typeof KINDS)[number];

/** The last turn that is in the file, of the small writes and of the long work. */
export interface Turns {
  write: number;
  job: number;
}

export const SLOTS = 40;
/** Documents of "right" that no write touches, which give its rebuilds and merges something to do. */
export const BALLAST = 300;

export function lamps(count: number, turn: number): JsonObject[] {
  return Array.from({ length: count }, (_, n) => ({ id: `n${n}`, text: `lamp${n} lamp`, turn }));
}

/** One transaction over two indexes. */
export function writeOf(turn: number): Write[] {
  const document = { id: String(turn % SLOTS), text: `note${turn}`, turn };
  return [
    { index: "left", upsert: [document, { id: "last", turn }] },
    { index: "right", upsert: [document] },
    { index: "right", delete: [String((turn + SLOTS / 2) % SLOTS)] },
  ];
}

/** Each takes more than one transaction. One that adds covers all the documents of the one before. */
export function importSize(turn: number): number {
  return turn === 0 ? 0 : turn % 2 === 0 ? 1_050 : 1_100;
}

export function importOf(turn: number): ImportRequest {
  const documents = [lamps(importSize(turn), turn).map((data) => ({ data }))];
  return { index: "bulk", documents, replace: turn % 2 === 0 };
}

/** The stop word tells the turn. */
export function settingsOf(turn: number): IndexSettingsInput {
  return { analyzer: { stemming: turn % 2 === 0 }, extraStopWords: [String(turn)] };
}

export function followingOf(path: string): FollowOptions {
  const log = { info() {}, warn() {} };
  return { source: `${path}.app`, table: "items", index: "items", home: path, log };
}
