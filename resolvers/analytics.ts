import type { Engine, RecordedQuery } from "../src/engine/engine.ts";
import { matchesPattern } from "../src/engine/names.ts";

/** A pause this long ends a query. The buffer is saved as often. */
const TYPING_PAUSE_MS = 3_000;
/** Past this many unsaved queries, further ones go uncounted until the next save. */
const MAX_BUFFERED = 20_000;
/** Nobody reads more of a query in a report. */
const MAX_RECORDED_LENGTH = 200;
/** A query that lost more characters than this at once was replaced, not corrected. */
const MAX_ERASED = 2;

interface Typing {
  indexId: string;
  last: RecordedQuery;
  longest: RecordedQuery;
}

/** Buffers the queries of the indexes that have analytics on, and counts a client's keystrokes as one query. */
export class QueryLog {
  readonly #engine: Engine;
  readonly #onError: (error: Error) => void;
  readonly #typing = new Map<string, Typing>();
  #finished: Typing[] = [];
  #noting: Promise<void> | undefined;
  #saving: Promise<void> = Promise.resolve();
  #timer: NodeJS.Timeout | undefined;

  constructor(engine: Engine, onError: (error: Error) => void = () => {}) {
    this.#engine = engine;
    this.#onError = onError;
  }

  /** Returns at once. `names` are indexes, aliases or patterns. */
  record(client: string, names: readonly string[], text: string, found: boolean): void {
    this.#noting = this.#engine.listIndexes().then((indexes) => {
      for (const { id, name, aliases, settings } of indexes) {
        if (!settings.analytics) continue;
        const searched = [name, ...aliases].some((known) => names.some((pattern) => matchesPattern(pattern, known)));
        if (searched) this.#note(client, id, { query: text.slice(0, MAX_RECORDED_LENGTH), at: new Date(), found });
      }
    }, this.#onError);
  }

  /** Saves everything, also what is still being typed. */
  async flush(): Promise<void> {
    await this.#noting;
    await this.#save(Number.POSITIVE_INFINITY);
  }

  #note(client: string, indexId: string, next: RecordedQuery): void {
    const key = `${indexId} ${client}`;
    const typing = this.#typing.get(key);
    if (typing && continues(typing.last, next)) {
      typing.last = next;
      if (!typing.longest.query.startsWith(next.query)) typing.longest = next;
    } else if (this.#typing.size + this.#finished.length < MAX_BUFFERED) {
      if (typing) this.#finished.push(typing);
      this.#typing.set(key, { indexId, last: next, longest: next });
      this.#saveLater();
    }
  }

  #saveLater(): void {
    this.#timer ??= setTimeout(() => this.#save(Date.now() - TYPING_PAUSE_MS), TYPING_PAUSE_MS).unref();
  }

  #save(typedBefore: number): Promise<void> {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const finished = this.#finished;
    this.#finished = [];
    for (const [key, typing] of this.#typing) {
      if (typing.last.at.getTime() > typedBefore) continue;
      finished.push(typing);
      this.#typing.delete(key);
    }
    if (this.#typing.size > 0) this.#saveLater();

    if (finished.length > 0) this.#saving = this.#saving.then(() => this.#write(finished)).catch(this.#onError);
    return this.#saving;
  }

  /** The queries of an index that was deleted meanwhile go with it. */
  async #write(finished: readonly Typing[]): Promise<void> {
    for (const { id, name } of await this.#engine.listIndexes()) {
      const queries = finished.filter(({ indexId }) => indexId === id).map(meantQuery);
      if (queries.length > 0) await this.#engine.recordQueries(name, queries);
    }
  }
}

/** Whether `next` is `last` with more typed or a little erased. The same text again is a new search. */
function continues(last: RecordedQuery, next: RecordedQuery): boolean {
  if (next.query === last.query || next.at.getTime() - last.at.getTime() > TYPING_PAUSE_MS) return false;
  if (next.query.startsWith(last.query)) return true;
  return last.query.startsWith(next.query) && last.query.length - next.query.length <= MAX_ERASED;
}

/** The query to count. If most of it was erased, the user was clearing the box, so its longest form is counted. */
function meantQuery({ last, longest }: Typing): RecordedQuery {
  const meant = last.query.length * 2 <= longest.query.length ? longest : last;
  return { ...meant, query: meant.query.trim().replace(/\s+/g, " ").toLowerCase() };
}
