import pg from "pg";
import { onTestFinished } from "vitest";
import { type LocalPostgres, startPostgres } from "../../scripts/postgres.ts";
import { perFile } from "./per-file.ts";

/** `npm run test:postgres` sets it. Each test file then starts a server of its own. */
export const hasPostgres = Boolean(process.env.SIFTQL_TEST_POSTGRES);

/** Someone's own Postgres database. */
export interface PostgresApplication {
  /** Its URL, with the password. */
  name: string;
  /** Runs statements in a new session, so that it works across restarts. Returns the rows of the last. */
  exec(sql: string): Promise<Record<string, unknown>[]>;
  /** A session that lasts until the test ends. */
  session(): Promise<pg.Client>;
  /** The names of the publications, and of the replication slots. */
  added(): Promise<unknown[]>;
}

const SETTINGS = { fsync: "off", max_replication_slots: 100, timezone: "Asia/Kathmandu", datestyle: "SQL, DMY" };

export const sharedPostgres = perFile(async () => {
  const server = await startPostgres(SETTINGS);
  return { ...server, close: server.remove };
});

export async function ownPostgres(settings = {}): Promise<LocalPostgres> {
  const server = await startPostgres({ ...SETTINGS, ...settings });
  onTestFinished(server.remove);
  return server;
}

let databases = 0;

export async function postgresApplication(sql: string, server?: LocalPostgres): Promise<PostgresApplication> {
  const { url } = server ?? (await sharedPostgres());
  const database = `app${++databases}`;
  const name = url + database;
  await run(`${url}postgres`, `CREATE DATABASE ${database}`);
  await run(name, sql);
  const added = `SELECT pubname AS name FROM pg_publication
    UNION ALL SELECT slot_name FROM pg_replication_slots WHERE database = current_database()`;
  return {
    name,
    exec: (statements) => run(name, statements),
    async session() {
      const client = await connect(name);
      onTestFinished(() => client.end());
      return client;
    },
    added: async () => (await run(name, added)).map((row) => row.name),
  };
}

async function connect(url: string): Promise<pg.Client> {
  const client = new pg.Client(url).on("error", () => {});
  await client.connect();
  return client;
}

async function run(url: string, sql: string): Promise<Record<string, unknown>[]> {
  const client = await connect(url);
  try {
    return [await client.query(sql)].flat().at(-1)?.rows ?? [];
  } finally {
    await client.end();
  }
}
