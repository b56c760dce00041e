import { randomBytes } from "node:crypto";
import {
  closeSync,
  existsSync,
  fsyncSync,
  linkSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import { SiftqlError } from "../../core/errors.ts";
import { explained, sqliteCode } from "../store/failures.ts";
import type { Store } from "../store/store.ts";

const PARTIAL = /\.siftql-[0-9a-f]{8}\.partial$/;
/** As the first release named them. Other programs name their files like this too, so it counts only after the backup's own name. */
const FORMER_PARTIAL = /\.[0-9a-f]{8}\.partial$/;
/** A running backup keeps its copy locked, but for a moment between its steps. */
const BETWEEN_STEPS_MS = 200;

/** Copies one snapshot while writes go on. The copy appears at `file` whole, or not at all. */
export async function backUp({ db }: Store, file: string): Promise<void> {
  const partial = `${file}.siftql-${randomBytes(4).toString("hex")}.partial`;
  try {
    mkdirSync(dirname(file), { recursive: true });
    await removeAbandoned(file);
    if (existsSync(file)) throw alreadyExists(file);
    db.run("VACUUM INTO ?", partial);
    detach(partial);
    moveIntoPlace(partial, file);
    if (process.platform !== "win32") syncFolder(dirname(file));
  } catch (error) {
    if (error instanceof SiftqlError) throw error;
    throw new SiftqlError("UNAVAILABLE", `No backup was made at ${file}. ${explained(error).message}`);
  } finally {
    remove(partial);
  }
}

/** Removes what killed backups left in the folder of `file`. A lock tells of a live one, also in another container. */
async function removeAbandoned(file: string): Promise<void> {
  const folder = dirname(file);
  const unlocked = readdirSync(folder, { withFileTypes: true })
    .filter((entry) => entry.isFile() && entry.name !== basename(file))
    .filter(({ name }) => PARTIAL.test(name) || name.replace(FORMER_PARTIAL, "") === basename(file))
    .map(({ name }) => join(folder, name))
    .filter(isUnlocked);
  if (unlocked.length > 0) await sleep(BETWEEN_STEPS_MS);
  for (const partial of unlocked.filter(isUnlocked)) remove(partial);
}

function isUnlocked(partial: string): boolean {
  let copy: Database.Database | undefined;
  try {
    copy = new Database(partial, { fileMustExist: true, timeout: 0 });
    copy.exec("BEGIN EXCLUSIVE");
    return true;
  } catch (error) {
    return ["NOTADB", "CORRUPT"].includes(sqliteCode(error) ?? "");
  } finally {
    copy?.close();
  }
}

function remove(partial: string): void {
  for (const path of [`${partial}-journal`, partial]) if (existsSync(path)) rmSync(path, { force: true });
}

/** The copy's log will go its own way, so it must refuse the original's cursors; and nobody holds its leases. */
function detach(file: string): void {
  const copy = new Database(file, { fileMustExist: true });
  try {
    // This commit also syncs the whole copy to the disk.
    copy.exec(`
      PRAGMA synchronous = FULL; PRAGMA fullfsync = ON;
      BEGIN EXCLUSIVE;
      UPDATE state SET epoch = lower(hex(randomblob(6))); UPDATE stages SET expires_at = 0; DELETE FROM leases;
      COMMIT`);
  } finally {
    copy.close();
  }
}

function moveIntoPlace(partial: string, file: string): void {
  try {
    // Unlike a rename, this never overwrites.
    linkSync(partial, file);
  } catch {
    if (existsSync(file)) throw alreadyExists(file);
    renameSync(partial, file);
  }
}

function syncFolder(path: string): void {
  const descriptor = openSync(path, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

function alreadyExists(file: string): SiftqlError {
  return new SiftqlError("ALREADY_EXISTS", `${file} exists, and a backup never overwrites. Choose another name.`);
}
