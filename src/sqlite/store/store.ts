import type { Limits } from "../../core/limits.ts";
import { findIndex, requireIndex } from "../../engine/access.ts";
import { Analyzers } from "../../engine/analyzers.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import type { Scope } from "../../engine/scope.ts";
import { Cache } from "../../index/segment/cache.ts";
import type { StoreConfig } from "../options.ts";
import { type Commit, Connection } from "./connection.ts";
import { engineClosed, jobCancelled } from "./failures.ts";
import { readState, type State } from "./state.ts";
import { StoredIndex } from "./stored-index.ts";

/** One thread's hold on the file: its connection, its cache, and the catalog as its transaction sees it. */
export class Store {
  readonly db: Connection;
  readonly cache: Cache;
  readonly analyzers: Analyzers;
  readonly config: StoreConfig;
  readonly limits: Limits;
  /** By name. */
  indexes: readonly StoredIndex[] = [];
  /** The same array until one of them changes. */
  infos: readonly IndexInfo[] = [];
  /** As the transaction began. */
  state: State;
  /** Given by the caller of the job that this thread is running. Its one item becomes 1 to cancel the job. */
  cancelled: Int32Array | undefined;
  #byId = new Map<string, StoredIndex>();
  #dataVersion = -1;
  #writes = -1;

  static async open(config: StoreConfig): Promise<Store> {
    return new Store(config, await Analyzers.load(config.plugins));
  }

  private constructor(config: StoreConfig, analyzers: Analyzers) {
    this.db = new Connection(config.path, config.durable);
    this.cache = new Cache(config.cacheBytes);
    this.analyzers = analyzers;
    this.config = config;
    this.limits = config.limits;
    this.state = readState(this.db);
  }

  get closing(): boolean {
    return Atomics.load(this.config.closing, 0) !== 0;
  }

  /** Long work asks this often, and so ends with the engine, or when it is cancelled. */
  requireOpen(): void {
    if (this.closing) throw engineClosed();
    if (this.cancelled && Atomics.load(this.cancelled, 0) !== 0) throw jobCancelled();
  }

  /** Whether the catalog and the state are still the file's. To ask takes no transaction. */
  get isCurrent(): boolean {
    return this.db.number("PRAGMA data_version") === this.#dataVersion && this.db.writes === this.#writes;
  }

  read<T>(work: () => T): T {
    return this.db.read(() => {
      const dataVersion = this.db.number("PRAGMA data_version");
      if (dataVersion !== this.#dataVersion || this.db.writes !== this.#writes) {
        this.reload();
        this.#dataVersion = dataVersion;
        this.#writes = this.db.writes;
      }
      return work();
    });
  }

  write<T>(commit: Commit, work: () => T): T {
    return this.db.write(commit, () => {
      this.reload();
      return work();
    });
  }

  /** Catches up with the file. Only the indexes that changed are read again. */
  reload(): void {
    const source = { db: this.db, cache: this.cache, signature: this.analyzers.signature };
    this.state = readState(this.db);
    const [start, removed, count] = changedRun(
      this.indexes,
      this.db.values("SELECT revision FROM indexes ORDER BY name"),
    );
    if (removed.length === 0 && count === 0) return;
    const sql = "SELECT id, revision FROM indexes ORDER BY name LIMIT ? OFFSET ?";
    const added = this.db.rows<{ id: string; revision: number }>(sql, count, start).map(({ id, revision }) => {
      const known = this.#byId.get(id);
      return known?.revision === revision ? known : new StoredIndex(source, id, known);
    });
    for (const { info } of removed) this.#byId.delete(info.id);
    for (const index of added) this.#byId.set(index.info.id, index);
    for (const index of removed) if (!this.#byId.has(index.info.id)) index.forget();
    this.indexes = this.indexes.slice(0, start).concat(added, this.indexes.slice(start + removed.length));
    const infos = this.indexes.map((index) => index.info);
    if (!sameItems(infos, this.infos)) this.infos = infos;
  }

  byId(id: string): StoredIndex | undefined {
    return this.#byId.get(id);
  }

  /** By name or alias. */
  find(name: string, scopes: readonly Scope[] = []): StoredIndex | undefined {
    const info = findIndex(this.infos, name, scopes);
    return info && this.#byId.get(info.id);
  }

  require(name: string, scopes: readonly Scope[] = []): StoredIndex {
    return this.indexes[this.infos.indexOf(requireIndex(this.infos, name, scopes))];
  }
}

/** What lies between the common start and the common end of the two lists: those indexes, and how many take their place. */
function changedRun(
  indexes: readonly StoredIndex[],
  revisions: readonly number[],
): [start: number, removed: StoredIndex[], count: number] {
  const shorter = Math.min(indexes.length, revisions.length);
  let [start, end] = [0, 0];
  while (start < shorter && indexes[start].revision === revisions[start]) start++;
  while (start + end < shorter && indexes.at(-1 - end)?.revision === revisions.at(-1 - end)) end++;
  return [start, indexes.slice(start, indexes.length - end), revisions.length - start - end];
}

function sameItems<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((item, i) => item === b[i]);
}
