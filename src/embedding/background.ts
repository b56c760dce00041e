import { SiftqlError } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import type { Records } from "../engine/engine.ts";
import type { EmbeddingStatus, IndexInfo } from "../engine/index-info.ts";
import { pause, underLease } from "../engine/lease.ts";
import type { Vector } from "../engine/vector.ts";
import type { Embedders } from "./embedders.ts";

/** For what other processes write. */
const IDLE_MS = 1_000;
const AFTER_FAILURE_MS = { first: 500, most: 15_000 };
/** Batches start small, so that the first vectors come soon, and grow while every vector is found by its hash. */
const BATCH = { first: 32, most: 512 };

/** By the hash of their text. Null for a text that the model refused. */
export type NewVectors = ReadonlyMap<string, Vector | null>;

/** Texts that no stored vector is of, by their hashes, with the model that is to embed them. */
export interface Unknown {
  model: string;
  texts: Map<string, string>;
}

/** What an engine does for `BackgroundEmbedding`. `Ref` is its own name for a version of a document. */
export interface Backlog<Ref> {
  readonly records: Records;
  listIndexes(): Promise<readonly IndexInfo[]>;
  /** Changes with every write, for an engine whose `IndexInfo` does not. */
  stamp?(): Promise<string>;
  /** Up to `limit` documents that lack vectors. Undefined when there is none, and nothing else to record. */
  pending(index: IndexInfo, limit: number): Promise<Ref[] | undefined>;
  /**
   * Gives those of the documents their vectors for which all are stored or given. When that is all of them, and they
   * were the `last`, the index's new space takes the place of its old one.
   */
  attach(index: IndexInfo, refs: readonly Ref[], vectors: NewVectors, last: boolean): Promise<Unknown>;
  recordError(index: IndexInfo, message: string | null): Promise<void>;
}

interface Progress {
  settings: IndexInfo["settings"];
  /** The index as it was when it last lacked nothing. */
  done?: { index: IndexInfo; stamp: string | undefined };
  batch: number;
  failures: number;
  retryAt: number;
}

/**
 * Embeds the documents that lack vectors, a batch of each index in turn. What is left to do is read from the store,
 * so it resumes after a kill. One process does the work at a time, and waiting for more never keeps it alive.
 */
export class BackgroundEmbedding<Ref> {
  readonly #backlog: Backlog<Ref>;
  readonly #embedders: Embedders;
  readonly #onError: (error: Error) => void;
  readonly #closing = new AbortController();
  readonly #timer: NodeJS.Timeout;
  #progress = new Map<string, Progress>();
  #running: Promise<void> | undefined;
  #again = false;

  constructor(backlog: Backlog<Ref>, embedders: Embedders, onError: (error: Error) => void) {
    this.#backlog = backlog;
    this.#embedders = embedders;
    this.#onError = onError;
    this.#timer = setInterval(() => this.wake(), IDLE_MS).unref();
  }

  wake(): void {
    this.#again = true;
    if (this.#running || this.#closing.signal.aborted) return;
    // A store that cannot be read fails every call, which says so to someone who can act.
    this.#running = this.#run()
      .catch(() => {})
      .finally(() => {
        this.#running = undefined;
      });
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    this.#closing.abort();
    await this.#running;
  }

  async #run(): Promise<void> {
    const { signal } = this.#closing;
    // The writer gets its answer first.
    while (this.#again && (await pause(1, signal))) {
      this.#again = false;
      if (!(await this.#round(undefined))) continue;
      await underLease(this.#backlog.records, "siftql:embedding", signal, async (held) => {
        while (!held.aborted && (await this.#round(held)));
      });
      this.#again = false;
    }
  }

  /** Says whether there was work. Without the lease, it only looks. */
  async #round(lease: AbortSignal | undefined): Promise<boolean> {
    const indexes = (await this.#backlog.listIndexes()).filter(({ settings }) => settings.embedding.enabled);
    this.#progress = new Map(indexes.map((index) => [index.id, this.#progressOf(index)]));
    const stamp = indexes.length > 0 ? await this.#backlog.stamp?.() : undefined;
    let found = false;
    for (const index of indexes) {
      const progress = this.#progress.get(index.id) as Progress;
      if ((progress.done?.index === index && progress.done.stamp === stamp) || Date.now() < progress.retryAt) continue;
      try {
        const refs = await this.#backlog.pending(index, progress.batch);
        if (!refs) progress.done = { index, stamp };
        else if (lease) await this.#embed(index, refs, progress, lease);
        found ||= refs !== undefined;
      } catch (error) {
        if (!this.#closing.signal.aborted && !lease?.aborted) await this.#fail(index, progress, error as Error);
      }
    }
    return found;
  }

  #progressOf({ id, settings, vectors }: IndexInfo): Progress {
    const known = this.#progress.get(id);
    if (known?.settings === settings) return known;
    if (vectors?.model && vectors.dimensions) this.#embedders.warmUp(vectors.model);
    return { settings, batch: BATCH.first, failures: 0, retryAt: 0 };
  }

  async #embed(index: IndexInfo, refs: readonly Ref[], progress: Progress, signal: AbortSignal): Promise<void> {
    const { textsAtOnce } = this.#embedders;
    const last = refs.length < progress.batch;
    const { model, texts } = await this.#backlog.attach(index, refs, new Map(), last);
    const wasTooLarge = texts.size > textsAtOnce && progress.batch > textsAtOnce;
    progress.batch = Math.min(progress.batch * 2, texts.size > 0 ? textsAtOnce : BATCH.most);
    if (wasTooLarge) return;
    if (texts.size > 0) {
      // An error that an earlier run left is not this one's.
      if (progress.failures === 0 && index.vectors?.failing) await this.#backlog.recordError(index, null);
      const vectors = await this.#embedders.documents(model, [...texts.values()], signal);
      await this.#backlog.attach(index, refs, new Map(Array.from(texts.keys(), (hash, n) => [hash, vectors[n]])), last);
    }
    progress.failures = 0;
  }

  async #fail(index: IndexInfo, progress: Progress, { message }: Error): Promise<void> {
    progress.batch = BATCH.first;
    progress.retryAt = Date.now() + Math.min(AFTER_FAILURE_MS.first * 2 ** progress.failures, AFTER_FAILURE_MS.most);
    if (progress.failures++ === 0)
      this.#onError(new Error(`Index ${quote(index.name)} waits for its vectors. ${message}`));
    await this.#backlog.recordError(index, message);
  }
}

/** What an engine has counted of the space that an index is to have. */
export interface Counted {
  model: string;
  dimensions: number | null;
  error: string | null;
  embedded: number;
  pending: number;
  /** The ids of some documents whose text the model refused. */
  refused: readonly string[];
}

export function statusOf(index: IndexInfo, counted: Counted, embedders: Embedders): EmbeddingStatus {
  const { embedded, pending, refused } = counted;
  const refusal = refused.length > 0 ? `The model refused the text of document ${quote(refused[0])}.` : undefined;
  return {
    model: counted.model || index.settings.embedding.model,
    dimensions: counted.dimensions ?? undefined,
    embedded,
    pending,
    error: counted.error ?? embedders.outage(index.vectors?.model) ?? refusal,
  };
}

/** For a service that has put another model behind the same name. */
export function wrongLength(model: string, found: number, expected: number | undefined): SiftqlError {
  const message = `Model ${quote(model)} gave a vector of ${found} numbers, but its others have ${expected}.`;
  return new SiftqlError("UNAVAILABLE", message);
}
