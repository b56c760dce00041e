import { createHash } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { isJsonObject } from "../../../core/json.ts";
import { jsonOf } from "../../json/parse.ts";
import type { Reader } from "../source.ts";
import { type Connection, sqlName, sqlText, stateOf } from "./connection.ts";
import type { PostgresTable } from "./table.ts";

/** Leaves room for the prefix and the hash in a name of 63 bytes. */
const INDEX_NAME_LENGTH = 40;
const RELEASE_POLL_MS = 50;
const RELEASE_TIMEOUT_MS = 10_000;
/** The slot was taken or dropped by another session, just after we looked. */
const LOST_RACE = ["55006", "42704"];

export interface SlotState {
  /** The log sequence number up to which changes were acknowledged. */
  confirmed: string;
  /** The server has removed WAL that the slot needs. */
  isLost: boolean;
}

/**
 * What following adds to a Postgres database for one reader: a publication of its tables, and a replication slot of
 * the same name. The publication's comment says whose they are.
 */
export class Slot {
  readonly name: string;
  readonly reader: Reader;
  readonly #db: Connection;

  static async allIn(db: Connection): Promise<{ slot: Slot; table: string }[]> {
    const comments = await db.rows<{ name: string; text: string | null }>(
      "SELECT pubname AS name, obj_description(oid, 'pg_publication') AS text FROM pg_publication WHERE pubname ^@ 'siftql_'",
    );
    return comments.flatMap(({ name, text }) => {
      const owner = jsonOf(text ?? "");
      if (!isJsonObject(owner)) return [];
      const slot = new Slot(db, { home: String(owner.home), name: String(owner.index) }, name);
      return { slot, table: String(owner.table) };
    });
  }

  constructor(db: Connection, reader: Reader, name: string) {
    this.name = name;
    this.reader = reader;
    this.#db = db;
  }

  /** The oids of the published tables. Undefined when there is no publication. */
  async published(): Promise<number[] | undefined> {
    const [publication] = await this.#db.rows<{ oids: number[] }>(
      "SELECT ARRAY(SELECT prrelid FROM pg_publication_rel WHERE prpubid = p.oid) AS oids FROM pg_publication p WHERE pubname = $1",
      this.name,
    );
    return publication?.oids;
  }

  /** The SQL that makes the publication hold exactly these tables. */
  publishing(tables: readonly PostgresTable[], exists: boolean): string {
    const names = tables.map(({ relation }) => relation.sql).join(", ");
    const { home, name: index } = this.reader;
    const comment = sqlText(JSON.stringify({ home, index, table: tables[0].relation.sql }));
    const change = exists ? `ALTER PUBLICATION ${this.name} SET` : `CREATE PUBLICATION ${this.name} FOR`;
    return `${change} TABLE ${names}; COMMENT ON PUBLICATION ${this.name} IS ${comment};`;
  }

  /** The slot's state, or undefined if there is none. First waits for an exiting follower's session to release it. */
  async state(): Promise<SlotState | undefined> {
    for (const deadline = Date.now() + RELEASE_TIMEOUT_MS; ; await sleep(RELEASE_POLL_MS)) {
      const [state] = await this.#db.rows<SlotState & { active: boolean }>(
        `SELECT confirmed_flush_lsn::text AS confirmed, wal_status = 'lost' AS "isLost", active
         FROM pg_replication_slots WHERE slot_name = $1`,
        this.name,
      );
      if (!state?.active || Date.now() > deadline) return state;
    }
  }

  /** Advances the slot past all unread changes, so that the server can remove their WAL. */
  async skip(): Promise<void> {
    await this.#onSlot("pg_replication_slot_advance(slot_name, pg_current_wal_flush_lsn())", "wal_status <> 'lost'");
  }

  /** Drops the slot, after ending any session that reads it. */
  async dropSlot(): Promise<void> {
    const deadline = Date.now() + RELEASE_TIMEOUT_MS;
    while ((await this.#onSlot("pg_terminate_backend(active_pid)")) > 0) {
      try {
        await this.#onSlot("pg_drop_replication_slot(slot_name)");
      } catch (error) {
        if (!LOST_RACE.includes(stateOf(error)) || Date.now() > deadline) throw error;
        await sleep(RELEASE_POLL_MS);
      }
    }
  }

  /**
   * Drops the slot and the publication. The slot goes first, since only the publication records its owner. It is
   * dropped again at the end, in case a running follower has recreated it in between.
   */
  async remove(): Promise<void> {
    await this.dropSlot();
    if (await this.published()) await this.#db.rows(`DROP PUBLICATION IF EXISTS ${sqlName(this.name)}`);
    await this.dropSlot();
  }

  /** Calls a SQL function on the slot. Returns 1, or 0 if there is no such slot. */
  async #onSlot(call: string, condition = "true"): Promise<number> {
    const sql = `SELECT ${call} FROM pg_replication_slots WHERE slot_name = $1 AND ${condition}`;
    return (await this.#db.cells(sql, this.name)).length;
  }
}

/** A server's databases share one set of slot names, so the database's name is part of the hash. */
export function slotName(database: string, { home, name }: Reader): string {
  const hash = createHash("sha256").update(JSON.stringify([database, home, name]));
  const words = name.toLowerCase().replace(/[^a-z0-9]+/g, "_");
  return `siftql_${words.slice(0, INDEX_NAME_LENGTH)}_${hash.digest("hex").slice(0, 12)}`;
}
