import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import Database from "better-sqlite3";
import { openEngine, type SqliteEngine } from "../../src/sqlite/open.ts";
import { Random } from "../data/random.ts";
import { inspect } from "./inspect.ts";
import { BALLAST, followingOf, KINDS, type Kind, lamps, settingsOf, type Turns } from "./work.ts";

/** A kill comes up to this long after its cue: a few turns of the long work. */
const MAX_DELAY_MS = 120;
/** The cue of these is the first write, so they hit a job that starts, sweeps up after the last kill, or catches up. */
const EARLY_SHARE = 0.25;
const PATIENCE_MS = 100_000;
const APPLICATION_ROWS = 200;
const APPLICATION_GAP_MS = 3;

/** Kills of one kind on one file, so that each victim starts from what the last one left. */
export interface Chain {
  /** Decides the kind, the moments and what the followed application writes. */
  seed: number;
  kills: number;
  /** For the database. */
  path: string;
  /** victim.ts, as JavaScript. */
  victim: string;
}

export interface ChainResult {
  kind: Kind;
  kills: number;
  /** Writes and jobs that had returned. */
  returned: number;
  /** Kills that left an import, a rebuild or a merge half done. */
  staged: number;
  /** What was wrong after the last kill. */
  fault?: string;
}

export async function runChain(chain: Chain): Promise<ChainResult> {
  const { seed, path } = chain;
  const random = new Random(seed);
  const kind = KINDS[seed % KINDS.length];
  const result: ChainResult = { kind, kills: 0, returned: 0, staged: 0 };
  const application = kind === "following" ? createApplication(path) : undefined;
  let before: Turns = { write: 0, job: 0 };
  let cursor = await withEngine(path, prepare);
  try {
    while (result.kills < chain.kills) {
      const cue = random.fraction() < EARLY_SHARE || kind === "writes" ? "write" : "job";
      const moment = { cue, delayMs: random.fraction() * MAX_DELAY_MS };
      const edits = new Random(random.below(2 ** 31));
      const editing = application && setInterval(() => edit(application, edits), APPLICATION_GAP_MS);
      const returned = await kill(chain, kind, before, moment).finally(() => clearInterval(editing));
      result.kills++;
      result.returned += returned.write - before.write + returned.job - before.job;
      await withEngine(path, async (engine) => {
        if (hasStage(path)) result.staged++;
        before = await inspect(engine, { kind, before, cursor, returned, application });
        cursor = await engine.changeCursor();
      });
    }
  } catch (error) {
    result.fault = `seed ${seed}, kill ${result.kills}: ${(error as Error).message}`;
  } finally {
    application?.close();
  }
  return result;
}

async function withEngine<T>(path: string, work: (engine: SqliteEngine) => Promise<T>): Promise<T> {
  const engine = await openEngine(path, { background: false, limits: { searchTimeoutMs: PATIENCE_MS } });
  return work(engine).finally(() => engine.close());
}

async function prepare(engine: SqliteEngine): Promise<string> {
  await Promise.all([
    engine.createIndex("left"),
    engine.createIndex("bulk"),
    engine.createIndex("right", settingsOf(0)),
  ]);
  await engine.write([{ index: "right", upsert: lamps(BALLAST, 0) }]);
  return engine.changeCursor();
}

/** Starts a victim, and kills it `delayMs` after its first line that starts with `cue`. */
async function kill(
  { path, victim }: Chain,
  kind: Kind,
  turns: Turns,
  { cue, delayMs }: { cue: string; delayMs: number },
): Promise<Turns> {
  const child = spawn(process.execPath, [victim, JSON.stringify({ path, kind, turns })], {
    stdio: ["ignore", "pipe", "inherit"],
    timeout: PATIENCE_MS,
  });
  const returned = { ...turns };
  let timer: NodeJS.Timeout | undefined;
  createInterface({ input: child.stdout }).on("line", (line) => {
    const [name, turn] = line.split(" ");
    returned[name as keyof Turns] = Number(turn);
    if (name === cue && !timer) timer = setTimeout(() => child.kill("SIGKILL"), delayMs);
  });
  const [code, signal] = await once(child, "close");
  if (signal !== "SIGKILL") throw new Error(`The victim failed or hung before its kill (${signal ?? code}).`);
  return returned;
}

function hasStage(path: string): boolean {
  const db = new Database(path, { readonly: true });
  const found = db.prepare("SELECT 1 FROM stages").get() !== undefined;
  db.close();
  return found;
}

function createApplication(path: string): Database.Database {
  return new Database(followingOf(path).source).exec(`
    PRAGMA journal_mode = WAL; PRAGMA synchronous = OFF;
    CREATE TABLE items (id INTEGER PRIMARY KEY, name TEXT NOT NULL);
    INSERT INTO items VALUES (${APPLICATION_ROWS}, 'lamp')`);
}

function edit(application: Database.Database, random: Random): void {
  const id = random.below(APPLICATION_ROWS);
  application.exec(
    random.fraction() < 0.2
      ? `DELETE FROM items WHERE id = ${id}`
      : `INSERT INTO items VALUES (${id}, 'lamp ${random.below(1e6)}') ON CONFLICT DO UPDATE SET name = excluded.name`,
  );
}
