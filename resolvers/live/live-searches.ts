import type { Engine } from "../../src/engine/engine.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { Effect } from "../../src/engine/percolate/standing-query.ts";
import type { Impact, Watch } from "../../src/engine/percolate/watched-index.ts";
import { relatedIndexes } from "../../src/engine/relations.ts";
import type { Scope } from "../../src/engine/scope.ts";
import { Dispatcher, type Subscribers } from "./dispatcher.ts";
import { Lane, type Pace, Wakeable } from "./lane.ts";

/** The less likely an effect is to change the result, the less of a busy server's time its lane gets: 8%, 5% and 2%. */
const PACES: Record<Effect, Pace> = {
  [Effect.MATCH]: { batch: 8, rest: { idle: 0, busy: 0 } },
  [Effect.TYPO_MATCH]: { batch: 2, rest: { idle: 1, busy: 12 } },
  [Effect.PLAN]: { batch: 2, rest: { idle: 3, busy: 20 } },
  [Effect.SCORES]: { batch: 2, rest: { idle: 20, busy: 50 }, delayMs: 500 },
};

const LONGEST_TIMER_MS = 2 ** 31 - 1;

export class LiveSearch extends Wakeable implements Watch {
  request: Watch["request"];
  readonly scopes: readonly Scope[];
  relaxed = false;
  /** When a rule last began or ended for it. */
  expiredAt: number | undefined;
  timer: NodeJS.Timeout | undefined;

  constructor(request: Watch["request"], scopes: readonly Scope[]) {
    super();
    this.request = request;
    this.scopes = scopes;
  }
}

/**
 * The indexes in which any change may alter this search's hits, whatever words the changed documents have. Every
 * feature that makes a result depend on more than the words and the filter must be handled here.
 */
function wholeIndexesOf(
  { index: name, query, options }: Watch["request"],
  indexes: ReadonlyMap<string, IndexInfo>,
): string[] {
  const index = indexes.get(name);
  const reached = index ? [index, ...relatedIndexes(index, (other) => indexes.get(other))] : [];
  const related = reached.flatMap(({ settings }) => settings.relations.map((relation) => relation.index));
  // Any document may be near in meaning.
  const byMeaning =
    index?.settings.embedding.enabled && options?.semantic !== 0 && Boolean(query || options?.vector || options?.tree);
  // Every document changes the scores a little, which may move a hit across `minScore`.
  return options?.minScore === undefined && !byMeaning ? related : [name, ...related];
}

/** Refreshes each live search after a change of its index: at once if the change can affect it, else in spare time. */
export class LiveSearches implements Subscribers<LiveSearch> {
  /** Testing more would take longer than searching again. */
  readonly maxTested = 100;
  readonly #dispatcher: Dispatcher<LiveSearch>;
  readonly #lanes = Object.values(PACES).map((pace) => new Lane(pace));
  readonly #searches = new Set<LiveSearch>();

  constructor(engine: Engine) {
    this.#dispatcher = new Dispatcher(engine, this);
  }

  /** `wake` is called when the search is to run again, for any change after the promise resolves. */
  add(search: LiveSearch, index: IndexInfo | undefined, wake: () => void): Promise<void> {
    search.wake = () => {
      this.#unqueue(search);
      wake();
    };
    this.#searches.add(search);
    return this.#dispatcher.add(search, index);
  }

  /** Call it after the search's request has changed. */
  update(search: LiveSearch): void {
    if (this.#searches.has(search)) void this.#dispatcher.add(search, undefined);
  }

  /** Refreshes the search when a rule begins or ends, which no change in the log tells of. */
  expire(search: LiveSearch, at: number | undefined): void {
    clearTimeout(search.timer);
    if (at === undefined || !this.#searches.has(search)) return;
    const refresh = (): void => {
      if (Date.now() < at) this.expire(search, at);
      else {
        search.expiredAt = at;
        this.#lanes[Effect.MATCH].add(search);
      }
    };
    search.timer = setTimeout(refresh, Math.min(at - Date.now(), LONGEST_TIMER_MS)).unref();
  }

  delete(search: LiveSearch): void {
    clearTimeout(search.timer);
    this.#searches.delete(search);
    this.#dispatcher.delete(search);
    this.#unqueue(search);
  }

  advance(_cursor: string, impacts: ReadonlyMap<LiveSearch, Impact>): void {
    for (const [search, { effect }] of impacts) this.#lanes[effect].add(search);
  }

  caughtUp(changed: ReadonlySet<string>, indexes: ReadonlyMap<string, IndexInfo>): void {
    if (changed.size === 0) return;
    for (const search of this.#searches) {
      const { request } = search;
      if (wholeIndexesOf(request, indexes).some((name) => changed.has(name))) this.#lanes[Effect.MATCH].add(search);
      else if (changed.has(request.index)) this.#lanes[Effect.SCORES].add(search);
    }
  }

  lost(): void {
    for (const search of this.#searches) this.#lanes[Effect.MATCH].add(search);
  }

  #unqueue(search: LiveSearch): void {
    for (const lane of this.#lanes) lane.delete(search);
  }
}
