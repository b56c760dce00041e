import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import Database from "better-sqlite3";
import pg from "pg";
import { startPostgres } from "../../scripts/postgres.ts";
import { numeral } from "../../src/cli/output.ts";
import { type Dataset, documentsIn } from "../data/dataset.ts";
import { generatedDataset } from "../data/generated.ts";
import { Random } from "../data/random.ts";
import { Siftql } from "../engines/siftql.ts";
import { latencyRows } from "../measure/rounds.ts";
import { timeOf, waitFor } from "../measure/waiting.ts";
import { atMost, type Outcome, type Row, type Table } from "../report/results.ts";
import { progress, type Run, repetitions, scratchFolder } from "../run.ts";

const ROWS = 1_000_000;
const ROWS_PER_INSERT = 10_000;
const COMMITS = 200;
/** A commit comes at any moment between two looks of a follower that polls. */
const MAX_COMMIT_GAP_MS = 150;
const BURST_ROWS = 10_000;

const COLUMNS = { id: "integer", title: "text", text: "text", category: "text", brand: "text", year: "integer" };
const COLUMN_LIST = Object.entries(COLUMNS).map(([name, type]) => `"${name}" ${type}`);
const COUNT = "query ($index: String!, $text: String!) { search(index: $index, query: $text) { total } }";

/** An application's database, with its default durability. */
interface Application {
  name: string;
  address: string;
  /** Resolves when the statement has committed. */
  run(sql: string): Promise<unknown>;
  /** Takes a JSON list of rows. */
  insert(table: string, rows: string): Promise<unknown>;
}

interface Start {
  milliseconds: number;
  peakBytes: number | undefined;
}

export async function* follow(run: Run): AsyncGenerator<Outcome> {
  const dataset = await generatedDataset(run.trial ?? ROWS);
  const postgres = await startPostgres();
  const client = new pg.Client(`${postgres.url}postgres`);
  const sqlite = new Database(join(scratchFolder(), "application.db")).exec("PRAGMA journal_mode = WAL");
  try {
    await client.connect();
    const [{ version }] = (await client.query("SELECT current_setting('server_version') AS version")).rows;
    const tables: Table[] = [];
    for (const application of [inPostgres(client, `${postgres.url}postgres`), inSqlite(sqlite)]) {
      tables.push(await measure(run, dataset, application));
    }
    yield { name: "follow", tables, peers: [`Postgres ${version}`] };
  } finally {
    sqlite.close();
    await client.end();
    await postgres.remove();
  }
}

function inPostgres(client: pg.Client, address: string): Application {
  return {
    name: "Postgres",
    address,
    run: (sql) => client.query(sql),
    insert: (table, rows) =>
      client.query(`INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1)`, [rows]),
  };
}

function inSqlite(db: Database.Database): Application {
  const cells = Object.keys(COLUMNS).map((name) => `value ->> '${name}'`);
  return {
    name: "SQLite",
    address: db.name,
    run: async (sql) => db.exec(sql),
    insert: async (table, rows) => db.prepare(`INSERT INTO ${table} SELECT ${cells} FROM json_each(?)`).run(rows),
  };
}

async function measure(run: Run, dataset: Dataset, application: Application): Promise<Table> {
  const { name, address } = application;
  const table = `"${dataset.name}"`;
  progress(`filling ${name}`);
  await fill(application, table, dataset);

  progress("siftql imports the file");
  const fromFile = new Siftql(run, dataset);
  const imported = await start(fromFile, dataset.file);
  await fromFile.stop();
  progress(`siftql follows ${name}`);
  const siftql = new Siftql(run, dataset);
  const copied = await start(siftql, "--follow", `${address}:${dataset.name}`);
  await siftql.serving.process.untilIdle();

  const random = new Random(17);
  let commits = 0;
  /** Gives the rows a title that no other has. */
  const timeToFind = async (first: number, count: number): Promise<number> => {
    const text = String(1_000_000 + commits++);
    await application.run(`UPDATE ${table} SET title = '${text}' WHERE id >= ${first} AND id < ${first + count}`);
    const total = async (): Promise<number> =>
      (await siftql.graphql<{ search: { total: number } }>(COUNT, { text: `"${text}"` })).search.total;
    return timeOf(() => waitFor("a commit to be found", async () => (await total()) === count));
  };
  const milliseconds: number[] = [];
  while (milliseconds.length < repetitions(run, COMMITS)) {
    await sleep(random.below(MAX_COMMIT_GAP_MS));
    milliseconds.push(await timeToFind(random.below(dataset.count), 1));
  }
  const burstRows = Math.min(BURST_ROWS, dataset.count);
  const burst = await timeToFind(0, burstRows);
  await siftql.stop();

  const row = (label: string, unit: Row["unit"], figure: (start: Start) => number | undefined): Row => {
    return { label, unit, values: { following: figure(copied), "a file": figure(imported) } };
  };
  return {
    title: `${name}: ${numeral(dataset.count)} rows`,
    columns: ["following", "a file"],
    rows: [
      { ...row("first copy", "ms", (each) => each.milliseconds), target: atMost(2) },
      row("rows a second", "rate", (each) => (dataset.count / each.milliseconds) * 1_000),
      row("peak memory", "bytes", (each) => each.peakBytes),
      ...latencyRows("commit to searchable", [["following", { milliseconds }]], { p95: atMost(1_000, "value") }),
      { label: `a commit of ${numeral(burstRows)} rows to searchable`, unit: "ms", values: { following: burst } },
    ],
  };
}

async function fill({ run, insert }: Application, table: string, { file }: Dataset): Promise<void> {
  await run(`CREATE TABLE ${table} (${COLUMN_LIST}, PRIMARY KEY (id))`);
  const rows: unknown[] = [];
  for await (const row of documentsIn(file)) {
    if (rows.push(row) === ROWS_PER_INSERT) await insert(table, JSON.stringify(rows.splice(0)));
  }
  await insert(table, JSON.stringify(rows));
  await run(`ANALYZE ${table}`);
}

/** From starting `serve` until it is ready, with every row. */
async function start(siftql: Siftql, ...flags: string[]): Promise<Start> {
  const milliseconds = await timeOf(() => siftql.start(...flags));
  const { total } = (await siftql.graphql<{ search: { total: number } }>(COUNT, { text: "" })).search;
  if (total !== siftql.dataset.count) throw new Error(`siftql holds ${total} of ${siftql.dataset.count} rows.`);
  return { milliseconds, peakBytes: siftql.serving.process.memory("peak") };
}
