import type { Engine } from "../../engine/engine.ts";
import type { ChangeMapper } from "./change-mapper.ts";
import { Comparisons } from "./comparisons.ts";
import { indexOf, type Link } from "./link.ts";
import type { Mirror } from "./mirror.ts";
import type { Batch, Feed, Table } from "./source.ts";

const POLL_MS = 100;
/** Between two slices of a comparison, so that searches have the processor for half of the time. */
const SLICE_GAP_MS = 4;
/** Counting is one statement, which for a larger table would hold its lock too long. */
const MAX_COUNTED_ROWS = 100_000;

export interface TailParts {
  engine: Engine;
  link: Link;
  table: Table;
  feed: Feed;
  mapper: ChangeMapper;
  mirror: Mirror;
  compareEveryMs: number | undefined;
  /** Whether the table has just been copied. If not, a comparison first finds what changed while nobody followed. */
  isFreshCopy: boolean;
  /** The index now has this batch, and all before it. */
  onStored(batch: Batch): void;
}

/**
 * Applies a feed to an index, for as long as the tables and the index stay what they were. Batches and slices of a
 * comparison take turns, so an older state of a row is never written over a newer.
 */
export class Tail {
  readonly #parts: TailParts;
  readonly #comparisons: Comparisons;
  /** Whether the feed has reported a gap since the last comparison began. */
  #hasOpenGap: boolean;
  /** The batch to acknowledge when the running comparison ends, if that comparison covers a gap. */
  #closing: Batch | undefined;
  #mayHaveDisplaced = false;

  constructor(parts: TailParts) {
    const { feed, mirror, compareEveryMs = feed.compareEveryMs, isFreshCopy } = parts;
    this.#parts = parts;
    this.#comparisons = new Comparisons(mirror, compareEveryMs);
    this.#hasOpenGap = !isFreshCopy && feed.mode === "COMPARISON";
    if (!isFreshCopy) this.#comparisons.request("now");
  }

  async run(signal: AbortSignal): Promise<void> {
    try {
      for (let wait = 0; !signal.aborted; ) {
        const batch = await this.#parts.feed.next(wait);
        if (!batch || !(await this.#hasSameIndex())) return;
        await this.#apply(batch);
        await this.#compare(batch);
        wait = this.#comparisons.isRunning || batch.changes.length > 0 ? SLICE_GAP_MS : POLL_MS;
      }
    } finally {
      await this.#comparisons.close();
    }
  }

  async #hasSameIndex(): Promise<boolean> {
    const { engine, link, table, mirror } = this.#parts;
    const index = await indexOf(engine, link);
    if (index?.id !== mirror.index.id || index.settings.idField !== table.idField) return false;
    mirror.index = index;
    return true;
  }

  async #apply(batch: Batch): Promise<void> {
    const { feed, mapper, mirror, table } = this.#parts;
    const { ids, isIncomplete } = await mapper.affectedBy(batch.changes);
    await mirror.apply([...ids]);
    if (isIncomplete) this.#comparisons.request("after a rest");
    if (batch.hasGap) this.#comparisons.request(feed.mode === "COMPARISON" ? "after a rest" : "now");
    this.#hasOpenGap ||= batch.hasGap;
    if (!this.#hasOpenGap && !this.#closing) this.#settle(batch);
    if (ids.size > 0) this.#mayHaveDisplaced = table.displacing !== undefined;
    else if (this.#mayHaveDisplaced && !this.#comparisons.isRunning) await this.#checkCount();
  }

  async #compare(batch: Batch): Promise<void> {
    if (this.#comparisons.startIfDue() && (this.#hasOpenGap || this.#parts.feed.mode === "COMPARISON")) {
      this.#closing = { ...batch, completeUntil: batch.completeUntil ?? Date.now() };
      this.#hasOpenGap = false;
    }
    if ((await this.#comparisons.advance()) && this.#closing) {
      this.#settle(this.#closing);
      this.#closing = undefined;
    }
  }

  #settle(batch: Batch): void {
    this.#parts.feed.acknowledge(batch);
    this.#parts.onStored(batch);
  }

  /** Asks for a comparison if the index has more documents than the table has rows, as after a missed OR REPLACE. */
  async #checkCount(): Promise<void> {
    const { engine, table, mirror } = this.#parts;
    this.#mayHaveDisplaced = false;
    const documents = await engine.countDocuments(mirror.index.name);
    if (!table.displacing || documents > MAX_COUNTED_ROWS) return;
    if (documents > (await table.displacing.count()) - mirror.leftOut) this.#comparisons.request("after a rest");
  }
}
