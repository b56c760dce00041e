import { SiftqlError } from "../../../core/errors.ts";
import { quote } from "../../../core/quote.ts";
import type { Notices } from "../notices.ts";
import type {
  Feed,
  ForeignKey,
  Reader,
  Source,
  SourceOptions,
  TableName,
  Unfollowed,
  WatchRequest,
} from "../source.ts";
import { describeRelation, findRelation, foreignKeysIn } from "./catalog.ts";
import { Connection, stateOf } from "./connection.ts";
import { IntervalFeed, publishedOids, ReplicationFeed } from "./feeds.ts";
import { serverObstacle, tableObstacle } from "./obstacles.ts";
import { Slot, slotName } from "./slot.ts";
import { Stream } from "./stream.ts";
import { PostgresTable } from "./table.ts";

const OLDEST_VERSION = 14;
const NO_PRIVILEGE = "42501";
/** By the SQLSTATE with which making a slot fails. */
const SLOT_ADVICE = new Map([
  ["53400", "Raise max_replication_slots, or drop a slot."],
  ["53300", "Raise max_wal_senders."],
]);

interface Database {
  oid: number;
  name: string;
  version: number;
  /** Nothing limits the WAL that a slot may hold. */
  isWalUnbounded: boolean;
}

/** A Postgres database. Its changes come from logical replication, or else from comparing at intervals. */
export class PostgresSource implements Source {
  readonly identity: string;
  readonly #db: Connection;
  readonly #database: Database;
  readonly #notices: Notices;

  static async open(address: URL, name: string, { notices, signal }: SourceOptions): Promise<PostgresSource> {
    const db = await Connection.open(Connection.configOf(address), name, signal);
    try {
      const [database] = await db.rows<Database>(
        `SELECT oid, datname AS name, current_setting('server_version_num')::int / 10000 AS version,
           current_setting('max_slot_wal_keep_size', true) = '-1' AS "isWalUnbounded"
         FROM pg_database WHERE datname = current_database()`,
      );
      if (database.version >= OLDEST_VERSION) return new PostgresSource(db, database, notices);
      throw new SiftqlError(
        "UNSUPPORTED",
        `${name} is Postgres ${database.version}. siftql needs ${OLDEST_VERSION} or later.`,
      );
    } catch (error) {
      await db.close();
      throw error;
    }
  }

  private constructor(db: Connection, database: Database, notices: Notices) {
    this.identity = String(database.oid);
    this.#db = db;
    this.#database = database;
    this.#notices = notices;
  }

  async table(name: string, idField?: string): Promise<PostgresTable> {
    const relation = await describeRelation(this.#db, await findRelation(this.#db, name));
    return new PostgresTable(this.#db, relation, idField, this.#notices);
  }

  foreignKeys(): Promise<ForeignKey[]> {
    return foreignKeysIn(this.#db);
  }

  async tableAt({ ref }: TableName): Promise<PostgresTable> {
    return new PostgresTable(this.#db, await describeRelation(this.#db, Number(ref)), undefined, this.#notices);
  }

  async watch({ reader, compareOnly, isTemporary, ...request }: WatchRequest): Promise<Feed> {
    const tables = request.tables as PostgresTable[];
    const slot = this.#slotOf(reader);
    const isReplicable = compareOnly !== "always" && ["r", "p"].includes(tables[0].relation.kind);
    const outcome = isReplicable ? await this.#replicate(slot, tables, isTemporary) : undefined;
    if (typeof outcome === "object") return outcome;

    // A slot that nobody reads holds WAL, and a published table that has lost its key cannot be updated.
    await slot.remove().catch((error: Error) => this.#notices.warn(`${slot.name} was not removed. ${error.message}`));
    if (outcome !== undefined) {
      const fault = `${quote(tables[0].name)} in ${this.#db.name} cannot be replicated. ${outcome}`;
      const offer = "Or pass --compare-only, which compares the table with its index at intervals, and only reads.";
      if (compareOnly === "never") throw new SiftqlError("UNSUPPORTED", `${fault}\n${offer}`);
      this.#notices.warn(`${fault}\nUntil then, the table is compared with its index at intervals.`);
    }
    return new IntervalFeed(this.#db, tables);
  }

  async hasReader(reader: Reader): Promise<boolean> {
    return (await this.#slotOf(reader).published()) !== undefined;
  }

  /** The slot skips the unread changes, so that it holds no WAL. */
  async suspend(reader: Reader): Promise<void> {
    const slot = this.#slotOf(reader);
    if (!(await slot.published())) await slot.dropSlot();
    else if (await slot.state()) await slot.skip();
  }

  async unfollow(table: string | undefined, leaves: (reader: Reader) => boolean): Promise<Unfollowed[]> {
    const slots = await Slot.allIn(this.#db);
    const followed = [...new Set(slots.map((each) => each.table))];
    const results: Unfollowed[] = [];
    for (const name of table === undefined ? followed : await this.#named(table, followed)) {
      const own = slots.filter((each) => each.table === name).map(({ slot }) => slot);
      for (const slot of own.filter(({ reader }) => leaves(reader))) await slot.remove();
      const readers = own.map(({ reader }) => reader);
      const [left, remaining] = [readers.filter(leaves), readers.filter((reader) => !leaves(reader))];
      results.push({ file: this.#db.name, table: table ?? name.replaceAll('"', ""), left, remaining });
    }
    return results;
  }

  close(): Promise<void> {
    return this.#db.close();
  }

  #slotOf(reader: Reader): Slot {
    return new Slot(this.#db, reader, slotName(this.#database.name, reader));
  }

  /** Those of the followed tables that the name stands for. A dropped table can still be unfollowed. */
  async #named(table: string, followed: readonly string[]): Promise<string[]> {
    try {
      const { sql } = await describeRelation(this.#db, await findRelation(this.#db, table));
      return followed.filter((name) => name === sql);
    } catch (error) {
      const plain = (name: string): string => `.${name.replaceAll('"', "").toLowerCase()}`;
      const dropped = followed.filter((name) => plain(name).endsWith(plain(table)));
      if (dropped.length === 0) throw error;
      return dropped;
    }
  }

  /** Returns the feed, or a message that says why the tables cannot be replicated. */
  async #replicate(slot: Slot, tables: PostgresTable[], isTemporary: boolean): Promise<Feed | string> {
    const db = this.#db;
    const obstacle = tables.map(tableObstacle).find(Boolean) ?? (await serverObstacle(db));
    if (obstacle) return obstacle;

    const [published, wanted, state] = [await slot.published(), publishedOids(tables), await slot.state()];
    const isPublished = published?.length === wanted.length && wanted.every((oid) => published.includes(oid));
    // Publishing another table needs a new slot too, since only creating a slot waits for the transactions that are
    // running.
    const confirmed = isPublished && state && !state.isLost ? state.confirmed : undefined;
    if (!confirmed) {
      this.#announce(slot, tables, isPublished);
      await slot.dropSlot();
    }
    const publishing = slot.publishing(tables, published !== undefined);
    try {
      if (!isPublished) await db.rows(publishing);
    } catch (error) {
      if (stateOf(error) !== NO_PRIVILEGE) throw error;
      return `Publishing it takes its owner, with CREATE on the database, who can run: ${publishing}`;
    }
    try {
      const stream = await Stream.start(db, { slot: slot.name, tables, confirmed, isTemporary });
      return new ReplicationFeed(db, tables, slot, stream, !confirmed);
    } catch (error) {
      const advice = SLOT_ADVICE.get(stateOf(error));
      if (confirmed || !advice) throw error;
      return `${(error as Error).message} ${advice}`;
    }
  }

  #announce(slot: Slot, tables: readonly PostgresTable[], isPublished: boolean): void {
    const start = `To follow ${quote(tables[0].name)}, siftql is adding to ${this.#db.name}:`;
    const names = tables.map(({ relation }) => relation.sql).join(", ");
    const lines = isPublished
      ? [`${start} replication slot ${slot.name}, since it is missing or has lost its WAL. A new copy follows.`]
      : [`${start} publication ${slot.name} for ${names}, and a replication slot of that name.`];
    lines.push('While siftql is stopped, the slot makes the server keep its WAL. "siftql unfollow" removes both.');
    if (this.#database.isWalUnbounded) lines.push("Set max_slot_wal_keep_size, so that this cannot fill the disk.");
    this.#notices.info(lines.join("\n"));
  }
}
