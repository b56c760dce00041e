import { flatMap } from "../../core/lists.ts";
import type { Analyzer } from "../analyzers.ts";
import type { Alternative, WordClause } from "../clause.ts";
import { isMinor } from "../fields/default-weight.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import type { SearchTarget } from "../prepared-search.ts";
import { QUALITY } from "../ranking.ts";
import type { Expansion, FieldWeights, Stem } from "./plan.ts";

/** What stays the same while a query is planned for one index. */
export interface QueryContext {
  target: SearchTarget;
  analyzer: Analyzer;
  /** Those that the query may be in. */
  languages: readonly string[];
  /** Whether a match must not depend on what other documents hold. */
  alone?: boolean;
  /** An alternative that stands for several words is expanded once, and so looked up once. */
  alternatives?: Map<Alternative, readonly Expansion[]>;
}

const ALTERNATIVE_QUALITY = { EXACT: QUALITY.folded, STEM: QUALITY.respelt, SYNONYM: QUALITY.stem };
const MIN_INFIX_LENGTH = 3;
const NUMBER = /^\p{N}+$/u;

/** Which of the searched fields each kind of expansion applies to. */
const APPLIES = {
  typos: ({ typos }) => typos,
  infix: ({ infix }) => infix,
  phonetic: ({ phonetic }) => phonetic,
  // A stock of 745 is no match for `7`, and neither are the digits in an address.
  numberPrefix: (field) => field.type !== "NUMBER" && !isMinor(field),
  // Nor is a stock of 7 a match for `seven`.
  otherForms: ({ type }) => type !== "NUMBER",
} satisfies Record<string, (field: FieldInfo) => boolean>;

const narrowings = new WeakMap<FieldWeights, Map<string, FieldWeights>>();

export function isNumber({ terms }: Pick<WordClause, "terms">): boolean {
  return NUMBER.test(terms[terms.length - 1]);
}

/** The fields of a clause. One that the query names is searched even if the request's own list leaves it out. */
export function fieldsOf(paths: readonly string[] | undefined, { index, fieldWeights }: SearchTarget): FieldWeights {
  if (!paths) return fieldWeights;
  const named = index.fields.filter(({ name }) => paths.includes(name));
  const weighted = named.map(({ name, weight }) => [name, fieldWeights.get(name) ?? weight] as const);
  return new Map(weighted.filter(([, weight]) => weight > 0));
}

export function fieldsFor(use: keyof typeof APPLIES, fields: FieldWeights, index: IndexInfo): FieldWeights {
  const byUse = narrowings.get(fields) ?? new Map<string, FieldWeights>();
  let narrowed = byUse.get(use);
  if (!narrowed) {
    const kept = new Set(index.fields.filter(APPLIES[use]).map(({ name }) => name));
    const entries = [...fields].filter(([name]) => kept.has(name));
    narrowed = entries.length === fields.size ? fields : new Map(entries);
    narrowings.set(fields, byUse.set(use, narrowed));
  }
  return narrowed;
}

export function wordExpansion(term: string, spelt: string, fields: FieldWeights, context: QueryContext): Expansion {
  const stems = stemsOf(spelt, context);
  return { type: "word", term, spelt, stems, kind: "EXACT", quality: QUALITY.spelt, fields, shared: false };
}

export function phraseExpansion(
  { terms, prefix, atStart = false }: { terms: readonly string[]; prefix: boolean; atStart?: boolean },
  fields: FieldWeights,
): Expansion & { type: "phrase" } {
  return {
    type: "phrase",
    terms,
    stems: [],
    prefix,
    atStart,
    kind: "EXACT",
    quality: QUALITY.spelt,
    fields,
    shared: false,
  };
}

export function prefixExpansion(term: string, fields: FieldWeights): Expansion {
  return { type: "prefix", term, kind: "PREFIX", quality: QUALITY.prefix, fields, shared: false };
}

/** The word as typed comes first; then the word continued, inside other words, and written in other ways. */
export function exactExpansions(clause: WordClause, fields: FieldWeights, context: QueryContext): Expansion[] {
  const { terms, spelt, prefix, loose } = clause;
  const texts = isNumber(clause) ? fields : fieldsFor("otherForms", fields, context.target.index);
  const others = flatMap(clause.alternatives, (other) => {
    const searched = other.kind === "STEM" ? texts : fields;
    const known = context.alternatives?.get(other);
    const expansions = known?.[0].fields === searched ? known : alternativeExpansions(other, searched, context);
    context.alternatives?.set(other, expansions);
    return expansions;
  });
  if (terms.length > 1) return [phraseExpansion(clause, fields), ...others];

  const [term] = terms;
  const own = [wordExpansion(term, spelt, fields, loose ? context : { ...context, languages: [] })];
  if (prefix) own.push(prefixExpansion(term, fields));
  const inside = fieldsFor("infix", fields, context.target.index);
  if (loose && inside.size > 0 && term.length >= MIN_INFIX_LENGTH) {
    own.push({ type: "infix", term, kind: "INFIX", quality: QUALITY.infix, fields: inside, shared: false });
  }
  return [...own, ...others];
}

/** The last word of an alternative may be inflected: `flat screens`. */
export function alternativeExpansions(other: Alternative, fields: FieldWeights, context: QueryContext): Expansion[] {
  const { terms, prefix, kind } = other;
  const last = terms[terms.length - 1];
  const quality = ALTERNATIVE_QUALITY[kind] * (other.halfTyped ? QUALITY.prefix : 1);
  const stems = stemsOf(last, context);
  const shared = true;
  if (terms.length > 1)
    return [{ type: "phrase", terms, stems, prefix, atStart: false, kind, quality, fields, shared }];
  const word: Expansion = { type: "word", term: last, spelt: last, stems, kind, quality, fields, shared };
  if (!prefix) return [word];
  const begun = kind === "EXACT" ? "PREFIX" : kind;
  return [word, { type: "prefix", term: last, kind: begun, quality: quality * QUALITY.prefix, fields, shared }];
}

export function isStopWord(
  term: string,
  { analyzer, languages }: Pick<QueryContext, "analyzer" | "languages">,
): boolean {
  return languages.some((language) => analyzer.isStopWord(term, language));
}

export function stemsOf(spelt: string, { analyzer, languages }: QueryContext): Stem[] {
  return flatMap(languages, (language) => analyzer.stems(spelt, language).map((stem) => ({ language, stem })));
}
