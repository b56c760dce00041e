import pg from "pg";
import { SiftqlError } from "../../../core/errors.ts";

export const { escapeIdentifier: sqlName, escapeLiteral: sqlText } = pg;

/** Both connections set these, so that a value has the same text in a query and in the stream, on any server. */
export const TEXT_SETTINGS =
  "SET TimeZone = 'UTC'; SET DateStyle = 'ISO'; SET IntervalStyle = 'iso_8601'; SET bytea_output = 'hex'; SET extra_float_digits = 1";

const CONNECT_TIMEOUT_MS = 15_000;
const KEEP_ALIVE_MS = 10_000;
const AS_TEXT = { getTypeParser: () => (text: string) => text };

const ADVICE: [RegExp, string][] = [
  [/no encryption|SSL.* required|is insecure/i, " Add ?sslmode=verify-full, or require, to the URL."],
  [/client password must be/, " Give the password in the URL, in PGPASSWORD or in ~/.pgpass."],
];

export type Cells = (string | null)[];

/** A session for queries. Each is a transaction of its own, so no lock or snapshot outlives it. */
export class Connection {
  /** Names the database in messages. */
  readonly name: string;
  readonly config: pg.ClientConfig;
  readonly signal: AbortSignal;
  readonly #client: pg.Client;
  /** Why the connection broke while it was idle. */
  #failure: Error | undefined;

  /** `sslmode` means what it does to psql. Left to itself, the client takes `require` for `verify-full`. */
  static configOf(address: URL): pg.ClientConfig {
    const url = new URL(address);
    if (!url.searchParams.has("uselibpqcompat")) url.searchParams.set("uselibpqcompat", "true");
    return {
      connectionString: url.href,
      fallback_application_name: "siftql",
      connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    };
  }

  static async open(config: pg.ClientConfig, name: string, signal = new AbortController().signal): Promise<Connection> {
    let db: Connection | undefined;
    try {
      db = new Connection(config, name, signal);
      await db.#client.connect();
      await db.#client.query(TEXT_SETTINGS);
      return db;
    } catch (error) {
      await db?.close();
      throw signal.aborted ? signal.reason : explain(error, name);
    }
  }

  private constructor(config: pg.ClientConfig, name: string, signal: AbortSignal) {
    this.name = name;
    this.config = config;
    this.signal = signal;
    this.#client = new pg.Client(config).on("error", (error) => {
      this.#failure ??= error;
    });
    signal.addEventListener("abort", this.close);
  }

  /** Ends a query that is under way, too. */
  readonly close = (): Promise<void> => {
    this.signal.removeEventListener("abort", this.close);
    return this.#client.end();
  };

  rows<Row>(text: string, ...values: unknown[]): Promise<Row[]> {
    return this.#query({ text, values });
  }

  /** Each row as a list of its values' texts. */
  cells(text: string, ...values: unknown[]): Promise<Cells[]> {
    return this.#query({ text, values, rowMode: "array", types: AS_TEXT } as pg.QueryConfig);
  }

  async #query<Row>(query: pg.QueryConfig): Promise<Row[]> {
    try {
      return (await this.#client.query(query)).rows;
    } catch (error) {
      throw this.signal.aborted ? this.signal.reason : explain(this.#failure ?? error, this.name);
    }
  }
}

/** The SQLSTATE of an error that `explain` made, or an empty string. */
export function stateOf(error: unknown): string {
  return error instanceof SiftqlError ? String(error.details?.sqlState ?? "") : "";
}

export function explain(error: unknown, name: string): SiftqlError {
  const { message, code } = error as NodeJS.ErrnoException;
  // A host with several addresses fails with a code and no message.
  const reason = (message || code || "the connection failed").replace(/\.$/, "");
  const [, advice = ""] = ADVICE.find(([fault]) => fault.test(reason)) ?? [];
  const sqlState = error instanceof pg.DatabaseError ? error.code : undefined;
  return new SiftqlError("UNAVAILABLE", `${name}: ${reason}.${advice}`, { source: name, sqlState });
}
