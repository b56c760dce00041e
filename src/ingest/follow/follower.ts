import { badInput, SiftqlError } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import type { Engine } from "../../engine/engine.ts";
import { pause, underLease } from "../../engine/lease.ts";
import { withSource } from "./address.ts";
import { ChangeMapper } from "./change-mapper.ts";
import { type CopyOptions, copyTable, describe, linkOf } from "./copy.ts";
import { Documents } from "./documents.ts";
import { nodesIn, type TableNode } from "./includes.ts";
import { checkTarget, indexOf, isLinked, type Link, leaseOf } from "./link.ts";
import { Mirror } from "./mirror.ts";
import { Notices } from "./notices.ts";
import type { Batch, Feed, Reader, Source } from "./source.ts";
import { forgetStatus, Status } from "./status.ts";
import { Tail } from "./tail.ts";

/** How often to look for a table or a server that is gone, or for the lease that another process holds. */
const RETRY_MS = 400;
/** For work that keeps failing after it has begun, such as a copy onto a full disk. */
const MAX_RETRY_MS = 30_000;

export interface FollowOptions extends CopyOptions {
  /** Tells the engine's database file or cluster from others that follow the same table. */
  home: string;
  /** Given, a Postgres table that cannot be replicated is compared instead of refused. */
  compareEveryMs?: number;
  /** Adds nothing to the database, and finds changes by comparison. */
  compareOnly?: boolean;
  /** Whether the engine's database is deleted when this process ends. */
  isTemporary?: boolean;
}

export interface Following {
  /** Resolves once the signal has aborted, or the table was unfollowed. It never rejects. */
  ended: Promise<void>;
}

/**
 * Resolves when the index has caught up with the table, or another process is found to be following it. A failure
 * before that is thrown; a later one is logged, and the work is tried again.
 */
export async function follow(engine: Engine, options: FollowOptions, signal: AbortSignal): Promise<Following> {
  const follower = new Follower(engine, options);
  await follower.check(signal);
  return new Promise((resolve, reject) => {
    const ended: Promise<void> = follower.run(signal, () => resolve({ ended })).then(() => resolve({ ended }), reject);
  });
}

class Follower {
  readonly #engine: Engine;
  readonly #options: FollowOptions;
  readonly #link: Link;
  readonly #reader: Reader;
  readonly #notices: Notices;
  /**
   * The identity of the database that has registered this reader. If it no longer lists it, the table was unfollowed.
   */
  #enrolledIn: string | undefined;
  #needsCopy = false;
  #isReady = false;
  #isUnfollowed = false;
  #retryMs = RETRY_MS;

  constructor(engine: Engine, options: FollowOptions) {
    this.#engine = engine;
    this.#options = options;
    this.#link = linkOf(options);
    this.#reader = { home: options.home, name: options.index };
    this.#notices = new Notices(options.log);
  }

  /** Refuses what cannot work, before anything is added to the database. */
  async check(signal: AbortSignal): Promise<void> {
    const [options, notices] = [this.#options, this.#notices];
    if (this.#link.source === options.home) {
      throw badInput(`${options.source} is siftql's own database. Name another --db.`);
    }
    await withSource(options.source, { notices, readonly: true, signal }, (db) => describe(db, options, notices));
    await checkTarget(this.#engine, this.#link, options.replace);
  }

  async run(signal: AbortSignal, onReady: () => void): Promise<void> {
    const { index, table } = this.#link;
    const ready = (): void => {
      this.#isReady = true;
      this.#retryMs = RETRY_MS;
      onReady();
    };
    for (let wait = 0; !this.#isUnfollowed && (await pause(wait, signal)); ) {
      const [retryMs, records] = [this.#retryMs, this.#engine.records];
      try {
        const led = await underLease(records, leaseOf(this.#link), signal, (held) => this.#lead(held, ready));
        if (!led && !this.#isReady) this.#notices.info(`Another process follows into "${index}". Standing by.`);
        if (!led) ready();
        wait = led ? 0 : RETRY_MS;
      } catch (error) {
        if (!this.#isReady) throw error;
        if (signal.aborted) return;
        this.#notices.warn(`${(error as Error).message} Index "${index}" waits until following can go on.`);
        wait = this.#retryMs > retryMs ? retryMs : RETRY_MS;
      }
    }
    if (this.#isUnfollowed)
      this.#notices.info(`Table ${quote(table)} was unfollowed. Index "${index}" stays as it is.`);
  }

  /** Follows the table while this process holds the lease. Returns when the table's definition or the index changes. */
  async #lead(signal: AbortSignal, onCaughtUp: () => void): Promise<void> {
    const { records } = this.#engine;
    const status = await Status.load(records, this.#link.index);
    await status.during(signal, () =>
      withSource(this.#options.source, { notices: this.#notices, signal }, async (source) => {
        this.#isUnfollowed = source.identity === this.#enrolledIn && !(await source.hasReader(this.#reader));
        if (this.#isUnfollowed) return source.suspend(this.#reader);
        const root = await this.#describe(source);
        const feed = await this.#watch(source, root, status);
        const close = (): unknown => feed?.close().catch((error: Error) => this.#notices.warn(error.message));
        if (feed) await this.#apply(root, feed, status, signal, onCaughtUp).finally(close);
      }),
    );
    if (this.#isUnfollowed) await forgetStatus(records, this.#link.index);
  }

  async #describe(source: Source): Promise<TableNode> {
    try {
      return await describe(source, this.#options, this.#notices);
    } catch (error) {
      if (error instanceof SiftqlError && error.code === "BAD_USER_INPUT") await source.suspend(this.#reader);
      throw error;
    }
  }

  async #watch(source: Source, root: TableNode, status: Status): Promise<Feed | undefined> {
    const { compareOnly, compareEveryMs, isTemporary = false } = this.#options;
    // At the start, a table that cannot be replicated is refused, since the user is there to decide. Later, the
    // follower falls back to comparisons rather than stop.
    const ifNeeded = this.#isReady || compareEveryMs !== undefined ? "if needed" : "never";
    const feed = await source.watch({
      reader: this.#reader,
      tables: [...new Set(nodesIn(root).map(({ table }) => table))],
      position: status.position,
      compareOnly: compareOnly ? "always" : ifNeeded,
      isTemporary,
    });
    if (feed) this.#enrolledIn = feed.mode === "COMPARISON" ? undefined : source.identity;
    this.#needsCopy ||= feed?.isNew ?? false;
    status.feed = feed;
    return feed;
  }

  async #apply(
    root: TableNode,
    feed: Feed,
    status: Status,
    signal: AbortSignal,
    onCaughtUp: () => void,
  ): Promise<void> {
    const [engine, link, notices, { table }] = [this.#engine, this.#link, this.#notices, root];
    this.#retryMs = Math.min(this.#retryMs * 2, MAX_RETRY_MS);
    const mapper = new ChangeMapper(engine, link.index, root);
    const documents = new Documents(root, notices, feed.mode === "COMPARISON" ? undefined : mapper.remember);
    const known = await indexOf(engine, link);
    const isFreshCopy =
      this.#needsCopy || known?.settings.idField !== table.idField || !(await isLinked(engine, link, known));
    if (isFreshCopy) await copyTable(engine, documents, link, notices);
    this.#needsCopy = false;

    const index = await indexOf(engine, link);
    if (!index) return;
    const mirror = new Mirror(engine, documents, index, notices);
    const onStored = (batch: Batch): void => {
      status.noteStored(batch);
      if (batch.completeUntil !== undefined) onCaughtUp();
    };
    const { compareEveryMs } = this.#options;
    await new Tail({ engine, link, table, feed, mapper, mirror, compareEveryMs, isFreshCopy, onStored }).run(signal);
  }
}
