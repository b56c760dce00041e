import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import type { Change, ChangePage } from "../../src/engine/changes.ts";
import type { Engine } from "../../src/engine/engine.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { byName } from "../../src/engine/names.ts";
import { ANYTHING, type Impact, type Watch, WatchedIndex } from "../../src/engine/percolate/watched-index.ts";

/** About one frame of a screen: results that changed more often could not be seen. */
const ROUND_GAP_MS = 20;
const CHANGES_PER_READ = 32;
/** Requests get a turn this often while documents are tested. */
const SLICE_MS = 2;

/** The subscriptions of one kind, which the dispatcher tells what each change affects. */
export interface Subscribers<W extends Watch> {
  /** With more documents than this in one page of the log, every watch of their index counts as affected. */
  readonly maxTested: number;
  /** The log has been read up to `cursor`. Since the last call, there was at most the one `change`. */
  advance(cursor: string, impacts: ReadonlyMap<W, Impact>, change?: Change): void;
  /** The log has been read to its end, which changed the indexes that have these names. */
  caughtUp(changed: ReadonlySet<string>, indexes: ReadonlyMap<string, IndexInfo>): void;
  /** A stretch of the log could not be read, so anything may have happened. */
  lost(): void;
}

/** Reads the change log once for all subscriptions of a kind, and works out which of them each change can affect. */
export class Dispatcher<W extends Watch> {
  readonly #engine: Engine;
  readonly #subscribers: Subscribers<W>;
  readonly #watched = new Map<string, WatchedIndex<W>>();
  /** Added while a change was being tested, and perhaps too late for it. */
  readonly #addedDuringRead = new Set<W>();
  /** By name and by alias, as of the last page of the log. */
  #indexes: ReadonlyMap<string, IndexInfo> = new Map();
  #stopListening: (() => void) | undefined;
  #cursor: string | undefined;
  #started: Promise<void> = Promise.resolve();
  #state: "idle" | "reading" | "behind" = "idle";
  #sliceEndsAt = 0;

  constructor(engine: Engine, subscribers: Subscribers<W>) {
    this.#engine = engine;
    this.#subscribers = subscribers;
  }

  /** Every change after the promise resolves is tested against the watch. Add it again when its request changes. */
  add(watch: W, index: IndexInfo | undefined): Promise<void> {
    if (!this.#stopListening) {
      this.#stopListening = this.#engine.onCommit(() => this.#wake());
      if (this.#state === "idle") this.#started = this.#skipToEnd(false);
    }
    const name = watch.request.index;
    const watched = this.#watched.get(name) ?? new WatchedIndex<W>(this.#engine, index);
    this.#watched.set(name, watched);
    watched.add(watch);
    if (this.#state !== "idle") this.#addedDuringRead.add(watch);
    return this.#started;
  }

  delete(watch: W): void {
    const name = watch.request.index;
    const watched = this.#watched.get(name);
    watched?.delete(watch);
    this.#addedDuringRead.delete(watch);
    if (watched?.size === 0) this.#watched.delete(name);
    if (this.#watched.size > 0) return;
    this.#stopListening?.();
    this.#stopListening = undefined;
  }

  #wake(): void {
    const wasIdle = this.#state === "idle";
    this.#state = "behind";
    if (wasIdle) void this.#run();
  }

  async #run(): Promise<void> {
    await this.#started;
    // Lets the write's own response go out first.
    await nextTurn();
    while (this.#state === "behind" && this.#stopListening) {
      this.#state = "reading";
      try {
        await this.#readToEnd();
      } catch {
        // Each subscription now asks the engine for itself, and reports what is wrong to its client.
        await this.#skipToEnd(true);
      }
      await sleep(ROUND_GAP_MS);
    }
    this.#state = "idle";
    this.#addedDuringRead.clear();
  }

  async #skipToEnd(isLoss: boolean): Promise<void> {
    this.#cursor = await this.#engine.changeCursor().catch(() => undefined);
    if (isLoss) this.#subscribers.lost();
    if (this.#cursor !== undefined) this.#subscribers.advance(this.#cursor, new Map());
  }

  async #readToEnd(): Promise<void> {
    if (this.#cursor === undefined) throw new Error("The place in the change log is not known.");
    const changed = new Set<string>();
    for (let hasMore = true; hasMore && this.#stopListening; ) {
      this.#addedDuringRead.clear();
      const page: ChangePage = await this.#engine.changes({ after: this.#cursor, limit: CHANGES_PER_READ });
      await this.#dispatch(page, changed);
      this.#cursor = page.cursor;
      hasMore = page.hasMore;
      if (hasMore) await nextTurn();
    }
    this.#subscribers.caughtUp(changed, this.#indexes);
  }

  async #dispatch({ changes, cursor, hasMore }: ChangePage, changed: Set<string>): Promise<void> {
    this.#sliceEndsAt = performance.now() + SLICE_MS;
    // Read after the page, so that the indexes have every field of the page's documents.
    const indexes = await this.#engine.listIndexes();
    for (const { name, aliases, vectors } of indexes) {
      // Vectors that arrive are not in the log.
      const before = this.#indexes.get(name)?.vectors;
      if (vectors?.id === before?.id && vectors?.revision === before?.revision) continue;
      for (const each of [name, ...aliases]) changed.add(each);
    }
    this.#indexes = byName(indexes);
    const redefined = new Map<W, Impact>();
    for (const [name, watched] of this.#watched) {
      if (!(await this.#inSlices(watched.describe(this.#indexes.get(name))))) continue;
      for (const watch of watched.watches) redefined.set(watch, ANYTHING);
    }

    const documents = changes.reduce((sum, { ids }) => sum + ids.length, 0);
    const isTested = (hasMore ? Number.MAX_VALUE : documents) <= this.#subscribers.maxTested;
    for (const change of changes) {
      const index = indexes.find(({ id }) => id === change.indexId);
      const names = [change.indexName, ...(index?.aliases ?? [])];
      const impacts = new Map<W, Impact>();
      for (const name of names) {
        changed.add(name);
        const watched = this.#watched.get(name);
        if (!watched) continue;
        const found = isTested ? await this.#impactsOf(change, watched) : undefined;
        for (const [watch, impact] of found ?? watched.watches.map((each) => [each, ANYTHING] as const)) {
          impacts.set(watch, impact);
        }
      }
      for (const watch of [...redefined.keys(), ...this.#addedDuringRead]) impacts.set(watch, ANYTHING);
      this.#addedDuringRead.clear();
      this.#subscribers.advance(change.cursor, impacts, change);
    }
    this.#subscribers.advance(cursor, redefined);
  }

  /** Undefined when the change's documents cannot be tested, so that every watch must count as affected. */
  async #impactsOf(change: Change, watched: WatchedIndex<W>): Promise<Map<W, Impact> | undefined> {
    if (change.ids.length === 0 || watched.index?.id !== change.indexId) return undefined;
    const versions = await this.#engine.changedVersions(change).catch(() => undefined);
    return versions && this.#inSlices(watched.impacts(versions));
  }

  async #inSlices<T>(work: Generator<void, T>): Promise<T> {
    for (let step = work.next(); ; step = work.next()) {
      if (step.done) return step.value;
      if (performance.now() < this.#sliceEndsAt) continue;
      await nextTurn();
      this.#sliceEndsAt = performance.now() + SLICE_MS;
    }
  }
}
