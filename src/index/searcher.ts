import type { SearchTarget } from "../engine/prepared-search.ts";
import type { QueryContext } from "../engine/search/expansions.ts";
import type { DocumentRef, Expansion, QueryTerm, Requirement } from "../engine/search/plan.ts";
import type { Bitmap } from "./bitmap.ts";
import type { IndexView, ReadContext } from "./index-view.ts";
import { type Expanded, expand } from "./query/expansions.ts";
import { filterQuery } from "./query/filter-query.ts";
import { NearQuery } from "./query/phrase-query.ts";
import { allOf, anyOf, not, type Query, referredTo, refOf } from "./query/query.ts";
import type { TextQuery } from "./query/text-query.ts";
import { Weighting } from "./query/weighting.ts";
import { type Impacts, impactsOf } from "./score/impacts.ts";
import { SegmentReader } from "./segment-reader.ts";

/** One index as one search reads it. It turns the parts of plans into queries, and remembers what it has worked out. */
export class Searcher {
  readonly view: IndexView;
  readonly readers: readonly SegmentReader[];
  readonly context: QueryContext;
  readonly #expanded = new Map<Expansion, Expanded>();
  /** These two by segment. */
  readonly #matched = new Map<Requirement, Bitmap[]>();
  readonly #impacts = new Map<QueryTerm, (Impacts[] | undefined)[]>();

  constructor(view: IndexView, target: SearchTarget, { analyzers, deadline }: ReadContext) {
    const languages = target.language ? [target.language] : languagesOf(view);
    this.view = view;
    this.readers = SegmentReader.allOf(view, deadline);
    this.context = { target, analyzer: analyzers.of(view.info.settings), languages, alternatives: new Map() };
  }

  expand(expansion: Expansion): Expanded {
    let expanded = this.#expanded.get(expansion);
    if (!expanded) {
      const { view, readers, context } = this;
      const weighting = Weighting.of(view, readers, expansion.fields, context.target.fieldWeights);
      expanded = expand(expansion, weighting, readers, context.analyzer);
      this.#expanded.set(expansion, expanded);
    }
    return expanded;
  }

  queries(expansions: readonly Expansion[]): TextQuery[] {
    return expansions.map((expansion) => this.expand(expansion).query);
  }

  /** Whether a document has any of them. */
  has(expansions: readonly Expansion[], reader: SegmentReader, doc: number): boolean {
    return expansions.some((expansion) => this.expand(expansion).query.allDocs(reader).has(doc));
  }

  /** The segment's matches that the caller may see, before the request's own filter. */
  match(requirement: Requirement, reader: SegmentReader): Bitmap {
    return remembered(this.#matched, requirement, reader, () => {
      const { enforced } = this.context.target;
      const docs = this.#query(requirement).docs(reader, reader.live);
      return enforced ? filterQuery(enforced).docs(reader, docs) : docs;
    });
  }

  /** Those of these documents that the index holds. */
  locate(ids: readonly string[]): DocumentRef[] {
    const versions = ids.flatMap((id) => this.view.readDocument(id)?.version ?? []);
    return this.readers.flatMap((reader) =>
      versions.map((version) => reader.segment.find(version)).flatMap((doc) => (doc < 0 ? [] : refOf(reader, doc))),
    );
  }

  impacts(term: QueryTerm, reader: SegmentReader, documents: number): readonly Impacts[] | undefined {
    return remembered(this.#impacts, term, reader, () =>
      impactsOf(this.queries([...term.exact, ...term.typos]), reader, documents),
    );
  }

  #query(requirement: Requirement): Query {
    switch (requirement.type) {
      case "term": {
        const { exact, typos } = requirement.term;
        return anyOf(this.queries(requirement.typos ? [...exact, ...typos] : exact));
      }
      case "near":
        return new NearQuery(this.queries(requirement.terms.map(({ exact }) => exact[0])), requirement.distance);
      case "documents":
        return referredTo(requirement.refs);
      case "not":
        return not(this.#query(requirement.requirement));
      case "and":
        return allOf(requirement.requirements.map((child) => this.#query(child)));
      case "or":
        return anyOf(requirement.requirements.map((child) => this.#query(child)));
    }
  }
}

function remembered<Key, T>(known: Map<Key, T[]>, key: Key, { number }: SegmentReader, make: () => T): T {
  const bySegment = known.get(key) ?? [];
  bySegment[number] ??= make();
  known.set(key, bySegment);
  return bySegment[number];
}

function languagesOf({ info, segments }: IndexView): string[] {
  const { language, languageField } = info.settings;
  if (language !== "auto" && languageField === undefined) return [language];
  return [...new Set(segments.flatMap(({ segment }) => segment.directory.languages))].sort();
}
