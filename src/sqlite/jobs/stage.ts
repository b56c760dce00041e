import { setTimeout as sleep } from "node:timers/promises";
import { threadId } from "node:worker_threads";
import { SiftqlError } from "../../core/errors.ts";
import type { BlockSink } from "../../index/segment/blocks.ts";
import type { Commit, Connection } from "../store/connection.ts";
import { sqliteCode } from "../store/failures.ts";
import { HOST } from "../store/holder.ts";
import { type Block, insertBlock, reserveSegment } from "../store/segments.ts";
import { nextWrite, readState } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import { sweepLapsedStages, sweepStage } from "./sweep.ts";

/** How long a holder whose process cannot be seen from here keeps others waiting. */
const LEASE_MS = 30_000;
const RENEW_MS = 5_000;
const WAIT_MS = 20;
const BYTES_PER_STEP = 1024 * 1024;

export type StageKind = "add" | "replace" | "merge";

/**
 * Long work that is written in short transactions, counts for nothing until it is published, and is swept away
 * if it never is. Its row is also its lease: an index has one import or rebuild at a time.
 */
export class Stage {
  /** Also the number of its write. */
  readonly id: number;
  /** Of the documents that it adds. */
  readonly generation: number;
  readonly #store: Store;
  #renewAt = Date.now() + RENEW_MS;

  /** Inside a write. */
  constructor(store: Store, kind: StageKind, indexName?: string) {
    const { db } = store;
    this.#store = store;
    this.id = nextWrite(db);
    this.generation = (kind === "add" && indexName && store.find(indexName)?.generation) || this.id;
    db.run(
      "INSERT INTO stages VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
      this.id,
      kind,
      indexName ?? null,
      this.generation,
      readState(db).lastVersion + 1,
      HOST,
      process.pid,
      threadId,
      Date.now() + LEASE_MS,
    );
  }

  /** Waits for the index's turn. `begin` runs in the transaction that takes it, and may refuse by throwing. */
  static async take<T>(store: Store, name: string, kind: StageKind, begin: (stage: Stage) => T): Promise<T> {
    for (;;) {
      store.requireOpen();
      // Those of other indexes too, since this work may need their space.
      sweepLapsedStages(store);
      const outcome = store.write("step", () => {
        const indexName = store.find(name)?.info.name ?? name;
        const isTaken = store.db.number("SELECT id FROM stages WHERE index_name = ?", indexName) > 0;
        return isTaken ? undefined : { begun: begin(new Stage(store, kind, indexName)) };
      });
      if (outcome) return outcome.begun;
      await sleep(WAIT_MS);
    }
  }

  /** A short transaction, which fails if the stage is no longer this job's, or the disk is too full. */
  step<T>(work: () => T): T {
    const { db } = this.#store;
    return db.write("step", () => {
      this.#renew();
      const result = work();
      db.requireRoom("job");
      return result;
    });
  }

  /** For long stretches of work that write nothing. */
  keepAlive(): void {
    this.#store.requireOpen();
    if (Date.now() >= this.#renewAt) this.step(() => {});
  }

  /** Saves the blocks that `produce` makes as an unpublished segment. */
  writeSegment<T>(produce: (sink: BlockSink) => T): { id: number; made: T } {
    const { db } = this.#store;
    const id = this.step(() => reserveSegment(db, this.id));
    const blocks: Block[] = [];
    let size = 0;
    const flush = (): void => {
      this.step(() => {
        for (const block of blocks.splice(0)) insertBlock(db, id, block);
      });
      size = 0;
    };
    const made = produce((number, bytes, checksum) => {
      blocks.push({ number, bytes: new Uint8Array(bytes), checksum });
      size += bytes.length;
      if (size >= BYTES_PER_STEP) flush();
    });
    flush();
    return { id, made };
  }

  /** Ends the stage in the same transaction as `work`, unless `work` returns undefined: it is then not ready. */
  publish<T>(commit: Commit, work: () => T | undefined): T | undefined {
    const { db } = this.#store;
    return this.#store.write(commit, () => {
      this.#renew();
      const result = work();
      if (result === undefined) return undefined;
      db.run("UPDATE segments SET stage = 0 WHERE stage = ?", this.id);
      db.run("DELETE FROM stages WHERE id = ?", this.id);
      db.requireRoom("job");
      // The last moment at which the work can be cancelled.
      this.#store.requireOpen();
      return result;
    });
  }

  /** Undoes what was staged, and gives its space back. What cannot be undone now is swept later. */
  abandon(): void {
    try {
      sweepStage(this.#store, this.id);
    } catch (error) {
      if (!sqliteCode(error) && !this.#store.closing) throw error;
    }
  }

  #renew(): void {
    this.#store.requireOpen();
    const sql = "UPDATE stages SET expires_at = ? WHERE id = ? AND expires_at > 0";
    if (this.#store.db.run(sql, Date.now() + LEASE_MS, this.id) === 0) throw new StageLost();
    this.#renewAt = Date.now() + RENEW_MS;
  }
}

/** Frees the stages of a thread of this process that crashed, without waiting for their leases to run out. */
export function lapseStagesOf(db: Connection, thread: number): void {
  db.run("UPDATE stages SET expires_at = 0 WHERE host = ? AND pid = ? AND thread = ?", HOST, process.pid, thread);
}

export class StageLost extends SiftqlError {
  constructor() {
    super(
      "UNAVAILABLE",
      "Nothing was written: the index was cleared or deleted meanwhile, or the work stood still for too long. Try again.",
    );
  }
}
