import { setImmediate } from "node:timers/promises";
import { BackgroundEmbedding } from "../embedding/background.ts";
import { Embedders } from "../embedding/embedders.ts";
import type { Scope } from "../engine/scope.ts";
import { Deadline, OutOfTime } from "../index/deadline.ts";
import { CommitWatch } from "./commit-watch.ts";
import { backlogOf } from "./embedding-backlog.ts";
import { isUpkeepDue } from "./jobs/upkeep.ts";
import type { EngineOptions, StoreConfig } from "./options.ts";
import { type ReadName, type ReadRequest, type ReadResult, runRead } from "./read/reads.ts";
import { SqliteRecords } from "./sqlite-records.ts";
import { explained, isOutOfSpace, staleIndexOf } from "./store/failures.ts";
import { Store } from "./store/store.ts";
import { JobPool, type JobThread } from "./threads/job-pool.ts";
import type { Role } from "./threads/messages.ts";
import { READERS, ReaderPool } from "./threads/reader-pool.ts";
import { timedOut } from "./threads/reader-service.ts";
import { Thread } from "./threads/thread.ts";
import { workerFile } from "./threads/worker-file.ts";
import type { WriterService } from "./threads/writer-service.ts";
import { UpkeepTimer } from "./upkeep-timer.ts";

/** A read that takes longer on the calling thread starts again on a reader, so that it stalls nobody. */
const CALLING_THREAD_BUDGET_MS = 50;
/** Where all reads are slow, as in a large index, one may take so many times the mean, up to the budget for loading. */
const BUDGET_IN_MEANS = 10;
/** Until a reader thread runs. A first search is slow because nothing is cached, and would be slower still there. */
const COLD_BUDGET_MS = 400;
/**
 * A read that put this much into the cache was slow for loading it. It lets others have a turn and tries again here,
 * where it will get further, since the reader would have to load it all anew.
 */
const LOADING_BYTES = 512 * 1024;
const LOADING_BUDGET_MS = 120;
/** Of `cacheBytes`. The calling thread does most reads, and gets four times a reader's. Two jobs at once, an import and a merge, are usual. */
const CACHE_SHARES = {
  caller: (0.86 * 4) / (4 + READERS),
  reader: 0.86 / (4 + READERS),
  writer: 0.08,
  job: 0.03,
  builder: 0,
};
const PROGRESS_MS = 200;
const MAX_TIMER_MS = 2 ** 31 - 1;

export interface ReadOptions {
  scopes: readonly Scope[];
  /** Whether it fails with TIMEOUT at the engine's limit, and at `deadline` if that is sooner. */
  timed?: boolean;
  deadline?: number;
  /** For a request that holds functions, which cannot cross to a thread. */
  stay?: boolean;
  /** For a read that walks a whole index, and is therefore never tried on the calling thread. */
  away?: boolean;
}

/** What an engine and all its scoped views share: the calling thread's connection, and the other threads. */
export class Runtime {
  readonly store: Store;
  readonly records: SqliteRecords;
  readonly commits: CommitWatch;
  readonly embedders: Embedders;
  readonly #embedding: BackgroundEmbedding<number> | undefined;
  readonly #writer: Thread<WriterService>;
  readonly #readers: ReaderPool;
  readonly #onRebuild: EngineOptions["onRebuild"];
  readonly #jobs: JobPool;
  readonly #upkeep: UpkeepTimer | undefined;
  readonly #rebuilds = new Map<string, Promise<void>>();
  readonly #afterClose: () => void;
  /** A command that serves nobody else has no use for merges, nor for a second thread to read on. */
  readonly #shortLived: boolean;
  /** Whether the disk has refused a write since `ping` last found it working. */
  #diskRefused = false;
  #closed: Promise<void> | undefined;

  static async start(config: StoreConfig, options: EngineOptions, afterClose: () => void): Promise<Runtime> {
    const file = await workerFile();
    const store = await Store.open({ ...config, cacheBytes: config.cacheBytes * CACHE_SHARES.caller });
    return new Runtime(store, config, file, options, afterClose);
  }

  private constructor(store: Store, config: StoreConfig, file: URL, options: EngineOptions, afterClose: () => void) {
    const data = (role: Role) => ({ role, config: { ...config, cacheBytes: config.cacheBytes * CACHE_SHARES[role] } });
    const onError = (error: unknown): void => {
      this.#diskRefused ||= isOutOfSpace(error);
      options.onError?.(explained(error));
    };
    this.store = store;
    this.#afterClose = afterClose;
    this.#shortLived = options.background === false;
    this.#writer = new Thread(file, data("writer"));
    this.#readers = new ReaderPool(() => new Thread(file, data("reader")));
    this.#onRebuild = options.onRebuild;
    const onCrash = (thread: number): void => void this.write("lapseStagesOf", thread).catch(onError);
    this.#jobs = new JobPool(() => new Thread(file, data("job"), onCrash));
    this.commits = new CommitWatch(() => this.look(() => store.state), onError);
    this.records = new SqliteRecords({ read: (work) => this.look(() => work(store.db)), write: this.write });
    this.embedders = new Embedders(options.embedding, onError);
    if (this.#shortLived) return;
    this.#embedding = new BackgroundEmbedding(backlogOf(this), this.embedders, onError);
    this.#upkeep = new UpkeepTimer({
      isDue: () => isUpkeepDue(store),
      run: () => this.#jobs.run((thread) => thread.call("upkeep")),
      onError,
    });
  }

  /** A read that is sure to be short, on the calling thread. */
  look<T>(work: () => T): T {
    this.store.requireOpen();
    try {
      return this.store.read(work);
    } catch (error) {
      throw explained(error);
    }
  }

  /** The store with its catalog and its state up to date. Every request asks, so this costs one statement. */
  current(): Store {
    const { store } = this;
    store.requireOpen();
    try {
      return store.isCurrent ? store : store.read(() => store);
    } catch (error) {
      throw explained(error);
    }
  }

  read<Name extends ReadName>(name: Name, request: ReadRequest<Name>, options: ReadOptions): Promise<ReadResult<Name>> {
    return this.#rebuildingStale(() => this.#read(name, request, options));
  }

  readonly write: Thread<WriterService>["call"] = (method, ...args) =>
    this.#committing(() => this.#rebuildingStale(() => this.#writer.call(method, ...args)));

  job<T>(work: (thread: JobThread) => Promise<T>): Promise<T> {
    return this.#committing(() => this.#jobs.run(work));
  }

  /** Fails unless the file can be read and written. It tries a write only when there is reason for doubt. */
  async ping(): Promise<void> {
    if (!this.look(() => this.#diskRefused || this.store.db.isNearlyFull)) return;
    await this.#writer.call("probe");
    this.#diskRefused = false;
  }

  /** Brings an index that other code built up to date. Calls that meet it at once share one rebuild. */
  #rebuildStale(name: string): Promise<void> {
    const rebuild = this.#rebuilds.get(name) ?? this.#rebuild(name).finally(() => this.#rebuilds.delete(name));
    this.#rebuilds.set(name, rebuild);
    return rebuild;
  }

  async #rebuild(index: string): Promise<void> {
    const progress = new Int32Array(new SharedArrayBuffer(8));
    const report = (ended: boolean): void =>
      this.#onRebuild?.({ index, documents: progress[0], total: progress[1], ended });
    const timer = setInterval(report, PROGRESS_MS, false);
    try {
      await this.job((thread) => thread.call("rebuild", { name: index, progress }));
    } finally {
      clearInterval(timer);
      report(true);
    }
  }

  /** Short writes already asked for are finished. Long work is abandoned. */
  close(): Promise<void> {
    this.#closed ??= this.#close();
    return this.#closed;
  }

  async #close(): Promise<void> {
    this.#upkeep?.close();
    this.commits.close();
    const embedded = Promise.all([this.#embedding?.close(), this.embedders.close()]);
    const released = this.records.releaseAll();
    Atomics.store(this.store.config.closing, 0, 1);
    await Promise.all([embedded, released, this.#writer.close(), this.#readers.close(), this.#jobs.close()]);
    this.store.db.close();
    this.#afterClose();
  }

  async #read<Name extends ReadName>(
    name: Name,
    request: ReadRequest<Name>,
    { scopes, timed, deadline = Number.POSITIVE_INFINITY, stay, away }: ReadOptions,
  ): Promise<ReadResult<Name>> {
    const { store } = this;
    const { cache } = store;
    const until = timed ? Math.min(deadline, Date.now() + store.limits.searchTimeoutMs) : Number.POSITIVE_INFINITY;
    // Past this, what a read loads may push out what it loaded before.
    const full = cache.admitted + (store.config.cacheBytes * 3) / 4;
    const read = (time: Deadline): ReadResult<Name> => runRead(store, name, request, { scopes, deadline: time });
    const relief = timed && !stay && !this.#shortLived ? this.#readers.relief() : undefined;
    const usual = Math.min(this.#readers.meanMs * BUDGET_IN_MEANS, LOADING_BUDGET_MS);
    for (
      let budget = Math.max(CALLING_THREAD_BUDGET_MS, usual);
      !relief && (!away || this.#shortLived);
      budget = LOADING_BUDGET_MS
    ) {
      const before = cache.admitted;
      const answer = this.#tryHere(read, until, stay || this.#shortLived ? Number.POSITIVE_INFINITY : budget);
      if (answer) return answer.result;
      if (cache.admitted - before < LOADING_BYTES || cache.admitted > full) break;
      await setImmediate();
    }
    const result = await inTime(until, (relief ?? this.#readers.leastBusy).call("read", name, request, scopes, until));
    // The reader's snapshot is later, and its hits may be of an index that this thread has not seen yet.
    this.current();
    return result as ReadResult<Name>;
  }

  /** Undefined when the read has used up the calling thread's budget, but not its own time. */
  #tryHere<T>(read: (deadline: Deadline) => T, until: number, milliseconds: number): { result: T } | undefined {
    this.store.requireOpen();
    const now = Date.now();
    if (until <= now) throw timedOut();
    const budget = Math.min(until - now, Math.max(milliseconds, this.#readers.ready ? 0 : COLD_BUDGET_MS));
    const [began, { admitted }] = [performance.now(), this.store.cache];
    try {
      return { result: read(new Deadline(budget)) };
    } catch (error) {
      if (!(error instanceof OutOfTime)) throw explained(error);
      if (budget === until - now) throw timedOut();
      return undefined;
    } finally {
      const took = performance.now() - began;
      this.#readers.took(took, this.store.cache.admitted - admitted);
      if (!this.#readers.ready && !this.#shortLived && took > CALLING_THREAD_BUDGET_MS) this.#readers.startAnother();
    }
  }

  async #rebuildingStale<T>(work: () => Promise<T>): Promise<T> {
    const rebuilt: string[] = [];
    for (;;) {
      try {
        return await work();
      } catch (error) {
        const name = staleIndexOf(error);
        if (name === undefined || rebuilt.includes(name)) throw error;
        rebuilt.push(name);
        await this.#rebuildStale(name);
      }
    }
  }

  async #committing<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      this.#diskRefused ||= isOutOfSpace(error);
      throw error;
    } finally {
      this.commits.look();
      this.#upkeep?.soon();
      this.#embedding?.wake();
    }
  }
}

/** The reader minds the time itself, but cannot while it is starting, or busy with an earlier read. */
function inTime<T>(until: number, answer: Promise<T>): Promise<T> {
  const wait = until - Date.now();
  if (wait > MAX_TIMER_MS) return answer;
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(timedOut()), wait);
    answer.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
