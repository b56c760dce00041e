import { availableParallelism } from "node:os";
import type { IndexSettings } from "../../engine/settings.ts";
import type { Version } from "../store/documents.ts";
import type { BuilderService, BuiltSegment } from "./builder-service.ts";
import type { Thread } from "./thread.ts";

/** One thread stores the documents, and cannot feed more than so many others. */
const BUILDERS = Math.min(availableParallelism() - 1, 3);
/** A smaller import is over before a thread has started. */
const FROM_CHARACTERS = 1 << 20;
/** Enough to keep a builder busy while the import's own thread writes a segment. */
const BATCHES_WAITING = 8;

/** Each thread's segments are this share of the usual size, so that together they take little more memory than one. */
export const SEGMENT_SHARE = BUILDERS > 0 ? 1 / 2 : 1;

export type BuilderThread = Thread<BuilderService>;

/** The threads that analyse documents beside an import's own, which does whatever they have no time for. */
export class BuilderPool {
  readonly #create: () => BuilderThread;
  readonly #settings: IndexSettings;
  readonly #save: (segment: BuiltSegment) => void;
  readonly #threads: BuilderThread[] = [];
  readonly #running = new Set<Promise<void>>();
  #characters = 0;
  #failure: { error: unknown } | undefined;
  #closed = false;

  constructor(create: () => BuilderThread, settings: IndexSettings, save: (segment: BuiltSegment) => void) {
    this.#create = create;
    this.#settings = settings;
    this.#save = save;
  }

  /** False when no thread has room for them. Throws what an earlier batch failed with. */
  offer(bodies: readonly string[], versions: readonly Version[]): boolean {
    if (this.#failure) throw this.#failure.error;
    for (const body of bodies) this.#characters += body.length;
    if (this.#characters < FROM_CHARACTERS) return false;
    const thread = this.#threads.find(({ pending }) => pending < BATCHES_WAITING) ?? this.#start();
    if (thread) this.#track(thread.call("add", bodies, versions));
    return thread !== undefined;
  }

  /** Resolves once all that was taken is saved. The threads are asked at once, so the caller may work meanwhile. */
  async finish(): Promise<void> {
    for (const thread of this.#threads) this.#track(thread.call("finish"));
    await Promise.all(this.#running);
    this.close();
    if (this.#failure) throw this.#failure.error;
  }

  /** Nothing is saved after this. */
  close(): void {
    this.#closed = true;
    for (const thread of this.#threads.splice(0)) void thread.close();
  }

  #start(): BuilderThread | undefined {
    if (this.#threads.length >= BUILDERS) return undefined;
    const thread = this.#create();
    this.#threads.push(thread);
    this.#track(thread.call("begin", this.#settings, SEGMENT_SHARE));
    return thread;
  }

  #track(call: Promise<BuiltSegment[]>): void {
    const saved = call
      .then((segments) => {
        for (const segment of this.#closed || this.#failure ? [] : segments) this.#save(segment);
      })
      .catch((error) => {
        this.#failure ??= { error };
      })
      .finally(() => this.#running.delete(saved));
    this.#running.add(saved);
  }
}
