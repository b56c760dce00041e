import { randomUUID } from "node:crypto";
import { existsSync, realpathSync } from "node:fs";
import { resolve } from "node:path";
import type { EngineOptions } from "./engine-options.ts";

const TEMPORARY = ":memory:";

/** Identifies our database file or cluster to a followed database, which stores the name. So it has no password. */
export function homeOf({ db, opensearch, clusterPrefix }: EngineOptions): string {
  if (opensearch !== undefined) return `${opensearch.replace(/\/\/[^/]*@/g, "//")} ${clusterPrefix ?? ""}`.trim();
  if (db === TEMPORARY) return TEMPORARY + randomUUID();
  return existsSync(db) ? realpathSync(db) : resolve(db);
}

export function isTemporary(home: string): boolean {
  return home.startsWith(TEMPORARY);
}
