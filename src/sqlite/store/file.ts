import { existsSync, mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import { badInput, SiftqlError } from "../../core/errors.ts";
import { whenUnlocked } from "./connection.ts";
import { explained, sqliteCode } from "./failures.ts";
import { APPLICATION_ID, MIGRATIONS } from "./migrations.ts";

/** Twice the default: index blocks and most documents then span fewer pages. */
const PAGE_BYTES = 8_192;

interface Identity {
  application: number;
  version: number;
  tables: number;
}

/** Creates or migrates the file. One that is not ours, or is newer, is refused with no byte of it changed. */
export function prepareFile(path: string, { create, durable }: { create: boolean; durable: boolean }): void {
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw badInput(`${path} is a folder. Give the path of a database file.`);
    if (!found && !create)
      throw badInput(`There is no database at ${path}. Check the path, or import something first.`);
    if (!found) mkdirSync(dirname(path), { recursive: true });
    // A connection that may write would, on closing, move a log that another program left behind into its file.
    if (found && existsSync(`${path}-wal`)) using(new Database(path, { readonly: true }), formatOf);
    using(new Database(path), (db) => whenUnlocked(() => migrate(db, durable)));
  } catch (error) {
    if (error instanceof SiftqlError) throw error;
    if (sqliteCode(error) === "NOTADB") throw notOurs(path);
    throw new SiftqlError("UNAVAILABLE", `${path}: ${explained(error).message}`);
  }
}

function using(db: Database.Database, work: (db: Database.Database) => unknown): void {
  try {
    work(db);
  } finally {
    db.close();
  }
}

function migrate(db: Database.Database, durable: boolean): void {
  const format = formatOf(db);
  db.exec(`PRAGMA synchronous = ${durable ? "FULL" : "OFF"}; PRAGMA fullfsync = ON`);
  if (format === 0) db.exec(`PRAGMA page_size = ${PAGE_BYTES}; PRAGMA auto_vacuum = INCREMENTAL`);
  db.exec("PRAGMA journal_mode = WAL");
  if (format === MIGRATIONS.length) return;
  db.transaction(() => {
    // Asked again under the lock: another process may have got here first.
    for (const step of MIGRATIONS.slice(formatOf(db))) db.exec(step);
    db.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length}`);
  }).immediate();
}

/** 0 for an empty database. */
function formatOf(db: Database.Database): number {
  const [{ application, version, tables }] = db
    .prepare<[], Identity>(
      `SELECT application_id AS application, user_version AS version, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_application_id, pragma_user_version`,
    )
    .all();
  if (application === 0 && version === 0 && tables === 0) return 0;
  if (application !== APPLICATION_ID) throw notOurs(db.name);
  if (version <= MIGRATIONS.length) return version;
  throw new SiftqlError(
    "UNSUPPORTED",
    `${db.name} was written by a newer siftql (file format ${version}; this one reads up to ${MIGRATIONS.length}). Upgrade siftql. The file was left untouched.`,
  );
}

function notOurs(path: string): SiftqlError {
  return badInput(`${path} is not a siftql database, and was left untouched. Choose another file.`);
}
