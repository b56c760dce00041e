import { EventEmitter, once } from "node:events";
import type pg from "pg";
import { LogicalReplicationService, type Pgoutput, PgoutputPlugin } from "pg-logical-replication";
import { idOf } from "../cells.ts";
import type { Change } from "../source.ts";
import { type Connection, explain, TEXT_SETTINGS } from "./connection.ts";
import type { PostgresTable } from "./table.ts";

/** Past this many unread changes, a transaction is only noted as a gap. So memory is bounded, and nothing waits. */
const MAX_UNREAD_CHANGES = 200_000;
/** Longer values are dropped, to save memory. A B-tree cannot index them, so they are no keys. */
const MAX_KEY_LENGTH = 2_700;
/** The server hangs up on a reader that is silent for `wal_sender_timeout`. */
const REPORT_EVERY_MS = 1_000;

export interface Transaction {
  xid: number;
  changes: Change[];
  hasGap: boolean;
  /** The log sequence number of its end. */
  end: bigint;
}

export interface StreamOptions {
  slot: string;
  tables: readonly PostgresTable[];
  /** The slot's confirmed position. If undefined, the slot is created. */
  confirmed: string | undefined;
  /** A slot that goes when its connection does. */
  isTemporary: boolean;
}

/** A replication connection, which queues the keys of the rows that each committed transaction changed. */
export class Stream {
  /** Committed and unread, oldest first. */
  readonly queue: Transaction[] = [];
  /** The WAL position up to which every transaction has been queued. */
  received = 0n;
  /** The server has described a table again, as it does after a change of its definition. */
  hasNewRelation = false;
  failure: Error | undefined;
  readonly #events = new EventEmitter();
  readonly #service: LogicalReplicationService;
  readonly #tables: readonly PostgresTable[];
  #open: Transaction | undefined;
  #unread = 0;
  #acknowledged = 0n;
  #reporting: NodeJS.Timeout | undefined;

  /** Making a slot waits for the transactions that are running. All that commit later are in the stream. */
  static async start(db: Connection, options: StreamOptions): Promise<Stream> {
    const stream = new Stream(db, options.tables);
    try {
      await stream.#start(db, options);
      return stream;
    } catch (error) {
      await stream.close();
      throw db.signal.aborted ? db.signal.reason : explain(error, db.name);
    }
  }

  private constructor(db: Connection, tables: readonly PostgresTable[]) {
    this.#tables = tables;
    // Left to itself, the service acknowledges what it has only received.
    this.#service = new LogicalReplicationService(db.config, { acknowledge: { auto: false, timeoutSeconds: 0 } });
  }

  /** Resolves when a transaction has been queued, or the stream has failed, or the signal aborts. */
  async activity(signal: AbortSignal): Promise<void> {
    await once(this.#events, "activity", { signal }).catch(() => {});
  }

  /** Takes changes off the front of the first transaction. */
  take(count: number): Change[] {
    const taken = this.queue[0].changes.splice(0, count);
    this.#unread -= taken.length;
    return taken;
  }

  acknowledge(position: bigint): void {
    if (position <= this.#acknowledged) return;
    this.#acknowledged = position;
    this.#report(false);
  }

  async close(): Promise<void> {
    clearInterval(this.#reporting);
    await this.#service.stop();
  }

  async #start(db: Connection, { slot, confirmed, isTemporary }: StreamOptions): Promise<void> {
    const plugin = new TextPlugin(slot, async (client) => {
      await client.query(`${TEXT_SETTINGS}; SET statement_timeout = 0; SET lock_timeout = 0`);
      const create = `CREATE_REPLICATION_SLOT ${slot} ${isTemporary ? "TEMPORARY" : ""} LOGICAL pgoutput NOEXPORT_SNAPSHOT`;
      this.received = lsnOf(confirmed ?? (await client.query(create)).rows[0].consistent_point);
      this.#acknowledged = this.received;
    });
    const fail = (error: Error): void => {
      this.failure ??= error;
      this.#events.emit("activity");
    };
    this.#service.on("start", () => void this.#events.emit("activity"));
    this.#service.on("data", (_, message) => this.#receive(message));
    this.#service.on("heartbeat", (lsn) => this.#advance(lsnOf(lsn)));
    this.#service.on("error", fail);
    const started = this.activity(db.signal);
    this.#service.subscribe(plugin, slot).then(() => fail(new Error("the server ended replication")), fail);
    await started;
    db.signal.throwIfAborted();
    if (this.failure) throw this.failure;
    this.#reporting = setInterval(() => this.#report(true), REPORT_EVERY_MS);
  }

  /**
   * Tells the server the acknowledged position. The library adds 1 to it, which would skip a commit that starts there.
   */
  #report(wantsAnswer: boolean): void {
    const position = this.#acknowledged - 1n;
    void this.#service.acknowledge(
      `${(position >> 32n).toString(16)}/${(position & 0xffff_ffffn).toString(16)}`,
      wantsAnswer,
    );
  }

  /**
   * WAL of other tables advances the position too. Otherwise, while our tables are idle, the slot would hold all of it.
   */
  #advance(position: bigint): void {
    if (!this.#open && position > this.received) this.received = position;
  }

  #receive(message: Pgoutput.Message): void {
    if (message.tag === "begin") this.#open = { xid: message.xid, changes: [], hasGap: false, end: 0n };
    const open = this.#open;
    if (!open) return;
    switch (message.tag) {
      case "relation":
        this.hasNewRelation = true;
        break;
      case "insert":
        this.#note(open, message.relation, message.new, Object.keys(message.new));
        break;
      case "update":
      case "delete":
        // Only the replica identity is known from both before and after.
        for (const row of [message.key ?? message.old, message.tag === "update" ? message.new : null]) {
          if (row) this.#note(open, message.relation, row, message.relation.keyColumns);
        }
        break;
      case "truncate":
        open.hasGap = true;
        break;
      case "commit":
        this.#open = undefined;
        open.end = lsnOf(message.commitEndLsn ?? "0/0");
        this.#advance(open.end);
        if (open.changes.length === 0 && !open.hasGap) break;
        this.queue.push(open);
        this.#events.emit("activity");
    }
  }

  #note(
    transaction: Transaction,
    { relationOid }: Pgoutput.MessageRelation,
    row: Record<string, string | null | undefined>,
    known: readonly string[],
  ): void {
    if (transaction.hasGap) return;
    const tables = this.#tables.filter(({ relation }) => relation.family.some(({ oid }) => oid === relationOid >>> 0));
    const cells = new Map(known.map((name) => [name, Number(row[name]?.length) > MAX_KEY_LENGTH ? null : row[name]]));
    const valueIn = (columns: readonly string[]): string | undefined => idOf(columns.map((name) => cells.get(name)));
    const lacksKey = tables.length === 0 || tables.some(({ key }) => !key.every((name) => cells.has(name)));
    if (lacksKey || this.#unread >= MAX_UNREAD_CHANGES) {
      this.#unread -= transaction.changes.splice(0).length;
      transaction.hasGap = true;
      return;
    }
    for (const table of tables) transaction.changes.push({ table, valueIn });
    this.#unread += tables.length;
  }
}

/** `pgoutput` that leaves every value as its text, and lets its connection be prepared. */
class TextPlugin extends PgoutputPlugin {
  readonly #prepare: (client: pg.Client) => Promise<void>;

  constructor(publication: string, prepare: (client: pg.Client) => Promise<void>) {
    super({ protoVersion: 1, publicationNames: [publication] });
    this.#prepare = prepare;
  }

  override async start(client: pg.Client, slot: string, from: string): Promise<unknown> {
    await this.#prepare(client);
    return super.start(client, slot, from);
  }

  override parse(buffer: Buffer): Pgoutput.Message {
    const message = super.parse(buffer);
    if (message.tag === "relation") for (const column of message.columns) column.parser = String;
    return message;
  }
}

export function lsnOf(text: string): bigint {
  const [high, low] = text.split("/");
  return (BigInt(`0x${high}`) << 32n) | BigInt(`0x${low}`);
}
