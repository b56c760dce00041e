import type { JsonObject } from "../../core/json.ts";
import { chunksOf, type DocumentChunk } from "../../engine/chunks.ts";
import { type FieldRule, fieldRules } from "../../engine/fields/rules.ts";
import { type FieldValue, hasWords, type Values } from "../../engine/fields/values.ts";
import { articlesOf } from "../../engine/search/articles.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import type { Analyzer } from "../../text/analyzer.ts";
import { isDerived, type TokenSink } from "../../text/token.ts";
import type { BlockSink } from "./blocks.ts";
import type { Chunk, ChunkMap } from "./chunk-table.ts";
import { ColumnWriter } from "./column.ts";
import { placeKey, textKey } from "./column-keys.ts";
import type { DictionaryWriter } from "./dictionary-writer.ts";
import type { SegmentSummary } from "./format.ts";
import { Inverter } from "./inverter.ts";
import { OUTLINE, writeOutline } from "./outline.ts";
import { Pointers } from "./pointers.ts";
import { SOUND, wordKey } from "./term-keys.ts";
import { AFTER_ARTICLE, ENDS_VALUE, STARTS_VALUE, spotOf, VALUE_GAP } from "./tokens.ts";
import { type FieldParts, writeSegment } from "./writer.ts";

/** A token takes 12 bytes while it is sorted, so these keep a build near 100 MB. */
const MAX_TOKENS = 3_400_000;
const MAX_VALUES = 1_000_000;
const MAX_KEYS = 400_000;

export interface IndexedDocument {
  version: number;
  place: number;
  data: JsonObject;
  values: Values;
}

interface Field extends FieldParts {
  number: number;
  rule: FieldRule;
  /** Those of the document at hand, by their index among its values. */
  pending: number[];
}

/** Makes a segment of documents. A document's number is the order in which it was added. */
export class SegmentBuilder {
  readonly #settings: IndexSettings;
  readonly #analyzer: Analyzer;
  readonly #share: number;
  readonly #fields = new Map<string, Field>();
  readonly #inverter = new Inverter();
  readonly #pointers = new Pointers();
  readonly #versions: number[] = [];
  readonly #places: number[] = [];
  readonly #chunks: ChunkMap = new Map();
  #values = 0;

  /** The position at which the value at hand starts. */
  #base = 0;
  #noteLanguage: (key: number) => void = () => {};
  #noteSound: ((key: number) => void) | undefined;
  /** The tokens that reach furthest in the value at hand: the first `#lastCount` of `#last`. */
  readonly #last: number[] = [];
  #lastCount = 0;
  #reach = 0;
  #articles: readonly string[] = [];
  #startsWithArticle = false;

  /** `share`: how much of the usual size makes it full. */
  constructor(settings: IndexSettings, analyzer: Analyzer, share = 1) {
    this.#share = share;
    this.#settings = settings;
    this.#analyzer = analyzer;
  }

  get documents(): number {
    return this.#versions.length;
  }

  get full(): boolean {
    const { tokens, keys } = this.#inverter;
    return Math.max(tokens / MAX_TOKENS, this.#values / MAX_VALUES, keys.length / MAX_KEYS) >= this.#share;
  }

  add({ version, place, data, values }: IndexedDocument): void {
    const doc = this.#versions.push(version) - 1;
    this.#places.push(place);
    this.#values += values.length + 1;
    this.#base = 0;
    const language = this.#analyzer.languageOf(data, values);
    this.#noteLanguage = this.#pointers.noter(language);
    this.#articles = articlesOf(language);
    const chunks = chunksOf(data, values, this.#settings);
    const bases: number[] = [];

    for (const field of this.#store(doc, values)) {
      this.#noteSound = field.rule.phonetic ? this.#pointers.noter(SOUND) : undefined;
      let length = 0;
      for (const value of field.pending) {
        if (chunks.length > 0) bases[value] = this.#base;
        length += this.#invert(values[value].text, field.rule.html);
      }
      if (length > 0) this.#inverter.endField(doc, field.number, length, this.#base);
      field.pending = [];
    }
    if (chunks.length > 0) this.#chunks.set(doc, this.#locate(chunks, values, bases));
  }

  finish(sink: BlockSink): SegmentSummary {
    const writeKeys = (dictionary: DictionaryWriter): void => {
      this.#inverter.writeTo(dictionary);
      for (const pointer of this.#pointers.sorted(this.#inverter.keys, this.#analyzer)) dictionary.addPointer(pointer);
    };
    return writeSegment(
      {
        writeKeys,
        tokens: this.#inverter.documents(this.documents),
        fields: this.#fields.values(),
        versions: this.#versions,
        places: this.#places,
        chunks: this.#chunks,
        languages: this.#pointers.languages,
      },
      sink,
    );
  }

  /** Puts the values in their columns, and returns the fields that have text pending. */
  #store(doc: number, values: Values): Field[] {
    const withText: Field[] = [];
    for (let n = 0; n < values.length; n++) {
      const { path, kind, text, box } = values[n];
      const field = this.#field(path);
      if (kind !== "key") field.column.add(doc, box ? placeKey(box) : textKey(text));
      if (field.rule.text && hasWords(values[n]) && field.pending.push(n) === 1) withText.push(field);
    }
    if (values.items) {
      const { column } = this.#field(OUTLINE);
      writeOutline(values, (step) => column.add(doc, step));
      this.#values += values.length;
    }
    return withText;
  }

  #field(name: string): Field {
    let field = this.#fields.get(name);
    if (!field) {
      const rule = fieldRules(this.#settings)(name);
      field = { name, number: this.#fields.size, rule, column: new ColumnWriter(), pending: [] };
      this.#fields.set(name, field);
    }
    return field;
  }

  /** Returns the value's length in words. */
  #invert(text: string, html: boolean): number {
    this.#reach = 0;
    this.#startsWithArticle = false;
    this.#lastCount = 0;
    const length = this.#analyzer.scan(text, this.#addToken, html);
    for (let n = 0; n < this.#lastCount; n++) this.#inverter.mark(this.#last[n], ENDS_VALUE);
    if (length > 0) this.#base += length + VALUE_GAP;
    return length;
  }

  readonly #addToken: TokenSink = (term, spelt, position, span) => {
    if (position + span > this.#reach) {
      this.#reach = position + span;
      this.#lastCount = 0;
    }
    // A part of a word neither starts nor ends a value.
    const written = !isDerived(spelt);
    if (written && position + span === this.#reach) this.#last[this.#lastCount++] = this.#inverter.tokens;
    const edge = position === 0 ? STARTS_VALUE : position === 1 && this.#startsWithArticle ? AFTER_ARTICLE : 0;
    if (position === 0 && term === spelt && this.#articles.includes(term)) this.#startsWithArticle = true;
    const key = this.#inverter.add(wordKey(term, spelt), spotOf(this.#base + position, written ? edge : 0));
    this.#noteLanguage(key);
    this.#noteSound?.(key);
  };

  /** Turns chunks from offsets in a value to positions in the document. */
  #locate(chunks: readonly DocumentChunk[], values: readonly FieldValue[], bases: readonly number[]): Chunk[] {
    const startsByValue = new Map<number, number[]>();
    const wordsBefore = (value: number, offset: number): number => {
      const starts = startsByValue.get(value) ?? this.#wordStarts(values[value]);
      startsByValue.set(value, starts);
      let low = 0;
      for (let high = starts.length; low < high; ) {
        const middle = (low + high) >>> 1;
        if (starts[middle] < offset) low = middle + 1;
        else high = middle;
      }
      return low;
    };
    return chunks.map(({ value, start, end, weight }) =>
      value in bases
        ? [bases[value] + wordsBefore(value, start), bases[value] + wordsBefore(value, end), weight]
        : [0, 0, weight],
    );
  }

  #wordStarts({ path, text }: FieldValue): number[] {
    const starts: number[] = [];
    const note: TokenSink = (_term, _spelt, position, _span, start) => {
      while (starts.length <= position) starts.push(start);
    };
    this.#analyzer.scan(text, note, this.#field(path).rule.html);
    return starts;
  }
}
