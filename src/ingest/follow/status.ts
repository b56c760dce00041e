import type { Json } from "../../core/json.ts";
import type { Engine, Records } from "../../engine/engine.ts";
import type { FollowedTable } from "../../engine/index-info.ts";
import { pause } from "../../engine/lease.ts";
import { displayName } from "./address.ts";
import { listLinks } from "./link.ts";
import type { Batch, Feed } from "./source.ts";

const KIND = "follower status";

const SAVE_EVERY_MS = 1_000;
/** A follower with nothing new to say still saves this often, so that a dead one shows. */
const HEARTBEAT_MS = 15_000;
/** Lag below this is only the polling interval, and is reported as none. */
const CURRENT_WITHIN_MS = 2_000;

type Saved = Pick<FollowedTable, "mode" | "retainedWalBytes" | "error"> & {
  position: Json;
  completeUntil: number;
  isCurrent: boolean;
  savedAt: number;
};

export async function followedTables(engine: Pick<Engine, "records">): Promise<FollowedTable[]> {
  const statuses = await engine.records.list(KIND);
  const links = statuses.length > 0 ? await listLinks(engine) : [];
  return links.flatMap(({ source, table, index, include = [] }) => {
    const saved = statuses.find(({ name }) => name === index)?.value as Saved | undefined;
    if (!saved) return [];
    const { mode, retainedWalBytes, error, completeUntil, isCurrent, savedAt } = saved;
    const isAlive = Date.now() - savedAt < 2 * HEARTBEAT_MS;
    const lagSeconds = isCurrent && isAlive ? 0 : Math.max(0, Date.now() - completeUntil) / 1_000;
    return { source: displayName(source), table, index, include, mode, lagSeconds, retainedWalBytes, error };
  });
}

export function forgetStatus(records: Records, index: string): Promise<boolean> {
  return records.delete(KIND, index);
}

/**
 * A follower's position, lag and error, saved in the background. After a crash, changes since the last save are
 * reapplied.
 */
export class Status {
  feed: Feed | undefined;
  readonly #records: Records;
  readonly #index: string;
  #saved: Saved | undefined;
  #position: Json;
  #completeUntil: number;
  #error: string | null;

  static async load(records: Records, index: string): Promise<Status> {
    return new Status(records, index, (await records.get(KIND, index)) as Saved | undefined);
  }

  private constructor(records: Records, index: string, saved: Saved | undefined) {
    this.#records = records;
    this.#index = index;
    this.#saved = saved;
    this.#position = saved?.position ?? null;
    this.#completeUntil = saved?.completeUntil ?? Date.now();
    this.#error = saved?.error ?? null;
  }

  get position(): Json {
    return this.#position;
  }

  noteStored({ position, completeUntil }: Batch): void {
    // A slot keeps its own position, which moves with every write to the server.
    this.#position = this.feed?.mode === "TRIGGERS" ? position : null;
    this.#completeUntil = completeUntil ?? this.#completeUntil;
    this.#error = null;
  }

  /** Saves while the work goes on, and once more when it ends, with its error if it failed. */
  async during<T>(signal: AbortSignal, work: () => Promise<T>): Promise<T> {
    const done = new AbortController();
    const saving = (async () => {
      while (await pause(SAVE_EVERY_MS, done.signal)) await this.save(true);
    })();
    try {
      return await work();
    } catch (error) {
      if (!signal.aborted) this.#error = (error as Error).message;
      throw error;
    } finally {
      done.abort();
      await saving;
      await this.save(false);
    }
  }

  /** A failure is ignored here, since the follower's own writes then fail too, and report it. */
  async save(isRunning: boolean): Promise<void> {
    const mode = this.feed?.mode ?? this.#saved?.mode;
    if (!mode) return;
    const status: Saved = {
      mode,
      retainedWalBytes: this.feed ? (this.feed.retainedWalBytes ?? 0) : (this.#saved?.retainedWalBytes ?? 0),
      error: this.#error,
      position: this.#position,
      completeUntil: this.#completeUntil,
      isCurrent: isRunning && Date.now() - this.#completeUntil < CURRENT_WITHIN_MS,
      savedAt: Date.now(),
    };
    const last = this.#saved;
    if (last && digestOf(last) === digestOf(status) && status.savedAt - last.savedAt < HEARTBEAT_MS) return;
    this.#saved = await this.#records.put(KIND, this.#index, status).then(
      () => status,
      () => last,
    );
  }
}

function digestOf({ mode, error, position, isCurrent, completeUntil }: Saved): string {
  return JSON.stringify([mode, error, position, isCurrent || completeUntil]);
}
