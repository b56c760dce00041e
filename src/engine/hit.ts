import { badInput } from "../core/errors.ts";
import type { JsonObject } from "../core/json.ts";
import type { Mark } from "../text/highlight/marks.ts";
import { Matcher } from "../text/highlight/matcher.ts";
import { snippetOf } from "../text/highlight/snippet.ts";
import { lazy } from "../text/lazy.ts";
import type { Analyzers } from "./analyzers.ts";
import { isMinor } from "./fields/default-weight.ts";
import { findField } from "./fields/lookup.ts";
import { isUnder } from "./fields/rules.ts";
import { type DocumentValues, type FieldValue, fieldValues } from "./fields/values.ts";
import { bestValue, fieldSnippet, LIST_SEPARATOR } from "./hit/best-snippet.ts";
import { explanationOf } from "./hit/explanation.ts";
import { HighlightBudget } from "./hit/highlight-budget.ts";
import { MarkedValue } from "./hit/marked-value.ts";
import { type MarkedPassage, passagesOf } from "./hit/passages.ts";
import type { IndexInfo } from "./index-info.ts";
import type {
  Explanation,
  Hit,
  HitData,
  HitsData,
  Markup,
  Passage,
  SnippetOptions,
  StoredDocument,
  TextMatch,
} from "./search-result.ts";
import { hidesFields, storedDocument } from "./stored-document.ts";

const SNIPPET_LENGTH = 160;

/** Gives plain hits their methods. Nothing is parsed or scanned until one is called. */
export function toHits({ hits, patterns }: HitsData, indexes: readonly IndexInfo[], analyzers: Analyzers): Hit[] {
  const makers = new Map<string, (data: HitData) => Hit>();
  const makerFor = (name: string): ((data: HitData) => Hit) => {
    const index = indexes.find((each) => each.name === name);
    if (!index) throw new Error(`A hit is from index "${name}", which was not searched.`);
    const matcher = lazy(() => new Matcher(patterns.get(name) ?? [], analyzers.of(index.settings)));
    const make = (data: HitData): Hit => new MarkedHit(data, index, matcher);
    makers.set(name, make);
    return make;
  };
  return hits.map((data) => (makers.get(data.indexName) ?? makerFor(data.indexName))(data));
}

class MarkedHit implements Hit {
  readonly document: StoredDocument;
  readonly score: number;
  readonly distance: number | undefined;
  readonly #data: HitData;
  readonly #index: IndexInfo;
  readonly #matcher: () => Matcher;
  #values: DocumentValues | undefined;
  #marked: Map<FieldValue, MarkedValue> | undefined;
  #budget: HighlightBudget | undefined;
  #passages: MarkedPassage[] | undefined;

  constructor(data: HitData, index: IndexInfo, matcher: () => Matcher) {
    this.document = storedDocument(data.row, index);
    this.score = data.score;
    this.distance = data.distance;
    this.#data = data;
    this.#index = index;
    this.#matcher = matcher;
  }

  get explanation(): Explanation | undefined {
    const { scoreParts } = this.#data;
    return scoreParts && explanationOf(this.score, scoreParts, this.#searchedValues());
  }

  get similarity(): number | undefined {
    const { similarities, chunk = -1 } = this.#data;
    if (!similarities?.size) return undefined;
    return (
      (chunk >= 0 ? similarities.get(chunk) : undefined) ?? [...similarities.values()].reduce((a, b) => Math.max(a, b))
    );
  }

  get pinned(): boolean {
    return this.#data.pinned === true;
  }

  get missingWords(): readonly string[] {
    return this.#data.missingWords ?? [];
  }

  highlight(field: string, markup?: Markup): string | undefined {
    const items = this.highlightList(field, markup);
    return items?.length ? items.join(LIST_SEPARATOR) : undefined;
  }

  highlightList(field: string, markup?: Markup): string[] | undefined {
    return this.#valuesOf(field)?.map((value) => value.highlight(markup));
  }

  snippet({ field, length = SNIPPET_LENGTH, markup }: SnippetOptions = {}): string | undefined {
    checkCount(length, 1, "A snippet's length");
    const { chunk, similarities } = this.#data;
    const [own] = chunk === undefined && (similarities?.size ?? 0) < 2 ? [] : this.#allPassages();
    if (own && (field === undefined || isUnder(own.field, field))) return own.snippet(length, markup);
    const path = field ?? this.#bestField();
    const values = path === undefined ? undefined : this.#valuesOf(path);
    return values?.length ? fieldSnippet(values, length, markup) : undefined;
  }

  snippetList({ field, length = SNIPPET_LENGTH, markup }: SnippetOptions & { field: string }): string[] | undefined {
    checkCount(length, 1, "A snippet's length");
    return this.#valuesOf(field)?.map(({ text, marks }) => snippetOf(text, marks, length, markup));
  }

  matches(): TextMatch[] {
    return this.#searchedValues().flatMap((value) => value.matches());
  }

  passages(limit = 1): Passage[] {
    checkCount(limit, 0, "The limit of passages");
    return this.#allPassages().slice(0, limit);
  }

  #returnedValues(): DocumentValues {
    this.#values ??= fieldValues(this.document.data, this.#index.settings);
    return this.#values;
  }

  /** The values at a path or under it. Undefined when it is missing, null or not returned. */
  #valuesOf(field: string): MarkedValue[] | undefined {
    const values = this.#returnedValues();
    const found: MarkedValue[] = [];
    for (const value of values) if (value.kind !== "key" && isUnder(value.path, field)) found.push(this.#mark(value));
    return found.length > 0 || values.blanks?.some(({ path, list }) => list && path === field) ? found : undefined;
  }

  #searchedValues(): MarkedValue[] {
    const matcher = this.#matcher();
    return this.#returnedValues()
      .filter(({ kind, path }) => kind !== "key" && matcher.searches(path))
      .map((value) => this.#mark(value));
  }

  /** The field that matches best; or else the one with the longest text, which is most likely to describe the document. */
  #bestField(): string | undefined {
    const matching = this.#searchedValues().filter(({ marks }) => marks.length > 0);
    const best = bestValue(matching.filter(({ value }) => !this.#isMinor(value))) ?? bestValue(matching);
    if (best) return best.value.path;
    const texts = this.#returnedValues().filter(({ kind, node }) => kind === "string" && node.rule.text);
    const prose = texts.filter((value) => !this.#isMinor(value));
    return (prose.length > 0 ? prose : texts).sort((a, b) => b.text.length - a.text.length).at(0)?.path;
  }

  #isMinor({ path }: FieldValue): boolean {
    const field = findField(this.#index, path);
    return field !== undefined && isMinor(field);
  }

  #mark(value: FieldValue): MarkedValue {
    this.#marked ??= new Map();
    let marked = this.#marked.get(value);
    if (!marked) {
      this.#budget ??= new HighlightBudget(this.#returnedValues(), this.#matcher(), this.#data.misspelt);
      marked = new MarkedValue(value, this.#budget);
      this.#marked.set(value, marked);
    }
    return marked;
  }

  #allPassages(): MarkedPassage[] {
    if (!this.#passages) {
      const { settings } = this.#index;
      const returned = this.document.data;
      const whole: JsonObject = hidesFields(settings) ? JSON.parse(this.#data.row.body) : returned;
      const values = whole === returned ? this.#returnedValues() : fieldValues(whole, settings);
      const marked = (value: FieldValue): MarkedValue => this.#mark(value);
      const marksIn = (text: string, field: string): Mark[] => this.#matcher().find(text, field, this.#data.misspelt);
      const minor = (value: FieldValue): boolean => this.#isMinor(value);
      this.#passages = passagesOf(
        { settings, whole, returned, values, marked, marksIn, isMinor: minor, similarities: this.#data.similarities },
        this.#data.chunk,
      );
    }
    return this.#passages;
  }
}

function checkCount(count: number, least: number, what: string): void {
  if (!Number.isInteger(count) || count < least)
    throw badInput(`${what} must be a whole number from ${least}, not ${count}.`);
}
