import { SiftqlError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import type { Analyzers } from "../analyzers.ts";
import type { ChangedVersion } from "../changes.ts";
import type { IndexInfo } from "../index-info.ts";
import type { Scope } from "../scope.ts";
import type { SearchRequest } from "../search-request.ts";
import { type DocumentWords, documentWords } from "./document-words.ts";
import { EVERY_DOCUMENT } from "./keys.ts";
import { Percolator } from "./percolator.ts";
import { Effect, StandingQuery } from "./standing-query.ts";

/** A subscription's search. */
export interface Watch {
  readonly request: SearchRequest & { index: string };
  readonly scopes: readonly Scope[];
  /** Whether its last result took documents that lack some of its words. */
  readonly relaxed?: boolean;
}

export interface Impact {
  effect: Effect;
  /** The ids of the documents that may match. If undefined, any may. */
  ids?: Set<string>;
}

export const ANYTHING: Impact = { effect: Effect.MATCH };

/** A longer document would hold up the thread while it is read, and has most words anyway. */
const MAX_TESTED_CHARACTERS = 256 * 1024;

/** The watches of one index name, and which of them a change can affect. Its generators yield to allow a pause. */
export class WatchedIndex<W extends Watch> {
  #index: IndexInfo | undefined;
  readonly #engine: { analyzers: Analyzers; limits: Limits };
  /** Undefined for a search that is invalid for the index's current fields. */
  readonly #queries = new Map<W, StandingQuery | undefined>();
  readonly #percolator = new Percolator<W>();
  #languages: string[];

  constructor(engine: { analyzers: Analyzers; limits: Limits }, index: IndexInfo | undefined) {
    this.#engine = engine;
    this.#index = index;
    this.#languages = declaredLanguages(index);
  }

  get index(): IndexInfo | undefined {
    return this.#index;
  }

  get watches(): W[] {
    return [...this.#queries.keys()];
  }

  get size(): number {
    return this.#queries.size;
  }

  /** Adds a watch, or compiles it again after its request has changed. */
  add(watch: W): void {
    const query = this.#compile(watch);
    this.#queries.set(watch, query);
    this.#percolator.add(watch, query?.keys ?? [EVERY_DOCUMENT]);
  }

  delete(watch: W): void {
    this.#queries.delete(watch);
    this.#percolator.delete(watch);
  }

  /**
   * Sets the index that the name now refers to. Returns true if its settings or fields changed, which affects any
   * search.
   */
  *describe(index: IndexInfo | undefined): Generator<void, boolean> {
    const former = this.#index;
    if (index?.id === former?.id && index?.settings === former?.settings && index?.fields === former?.fields)
      return false;
    this.#index = index;
    if (index?.settings !== former?.settings) this.#languages = declaredLanguages(index);
    yield* this.#recompile();
    return true;
  }

  /** The watches on which these versions of documents can have more than an effect on scores. */
  *impacts(versions: readonly ChangedVersion[]): Generator<void, Map<W, Impact>> {
    const impacts = new Map<W, Impact>();
    const note = (watch: W, effect: Effect, id: string): void => {
      if (effect === Effect.SCORES) return;
      const impact = impacts.get(watch) ?? { effect, ids: new Set() };
      if (effect > impact.effect) impact.effect = effect;
      if (effect >= Effect.TYPO_MATCH) impact.ids?.add(id);
      impacts.set(watch, impact);
    };
    for (const { id, body } of versions) {
      const document = this.#read(body);
      const isNewLanguage = document !== undefined && !this.#languages.includes(document.language);
      if (isNewLanguage) {
        this.#languages = [...this.#languages, document.language];
        yield* this.#recompile();
      }
      const isPinned = this.#index?.settings.rules.some(({ pin }) => pin?.some((pinned) => pinned.id === id));
      // The first document in a language brings its stop words to every query, and a pinned one needs no words.
      if (!document || isNewLanguage || isPinned)
        for (const watch of this.#queries.keys()) note(watch, Effect.MATCH, id);
      else {
        for (const [watch, found] of yield* this.#percolator.candidates(document)) {
          note(watch, this.#queries.get(watch)?.effectOf(document, found, watch.relaxed ?? false) ?? Effect.MATCH, id);
          yield;
        }
      }
    }
    return impacts;
  }

  #read(body: string): DocumentWords | undefined {
    const settings = this.#index?.settings;
    if (!settings || body.length > MAX_TESTED_CHARACTERS) return undefined;
    return documentWords(body, settings, this.#engine.analyzers.of(settings));
  }

  *#recompile(): Generator<void> {
    for (const watch of this.#queries.keys()) {
      this.add(watch);
      yield;
    }
  }

  #compile({ request, scopes }: W): StandingQuery | undefined {
    const index = this.#index;
    if (!index) return undefined;
    const { analyzers, limits } = this.#engine;
    try {
      return new StandingQuery(request, scopes, { index, analyzers, languages: this.#languages, limits });
    } catch (error) {
      if (error instanceof SiftqlError) return undefined;
      throw error;
    }
  }
}

function declaredLanguages(index: IndexInfo | undefined): string[] {
  return !index || index.settings.language === "auto" ? [] : [index.settings.language];
}
