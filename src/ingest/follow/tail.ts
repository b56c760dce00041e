import type { Engine } from "../../engine/engine.ts";
import { Comparisons } from "./comparisons.ts";
import type { Holders } from "./holders.ts";
import { indexOf, type Link } from "./link.ts";
import type { Mirror } from "./mirror.ts";
import type { Batch, Feed, Table } from "./source.ts";

const POLL_MS = 100;
/** Between two slices of a comparison, so that searches have the processor for half of the time. */
const BREATH_MS = 4;
/** Counting is one statement, which for a larger table would hold its lock too long. */
const MAX_COUNTED_ROWS = 100_000;

export interface TailParts {
  engine: Engine;
  link: Link;
  table: Table;
  feed: Feed;
  holders: Holders;
  mirror: Mirror;
  compareEveryMs: number | undefined;
  /** Else it starts with a comparison, for what the feed may have missed while nobody read it. */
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
  /** A gap that no comparison has yet begun to close. */
  #hasOpenGap: boolean;
  /** The last batch before the comparison under way, if that one closes a gap. */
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
        wait = this.#comparisons.isRunning || batch.changes.length > 0 ? BREATH_MS : POLL_MS;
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
    const { feed, holders, mirror, table } = this.#parts;
    const { ids, mayLackSome } = await holders.of(batch.changes);
    await mirror.apply([...ids]);
    if (mayLackSome) this.#comparisons.request("after a rest");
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

  /** A displaced row that the index could not name still shows as one document too many. */
  async #checkCount(): Promise<void> {
    const { engine, table, mirror } = this.#parts;
    this.#mayHaveDisplaced = false;
    const documents = await engine.countDocuments(mirror.index.name);
    if (!table.displacing || documents > MAX_COUNTED_ROWS) return;
    if (documents > (await table.displacing.count()) - mirror.leftOut) this.#comparisons.request("after a rest");
  }
}
