import SchemaBuilder, { type ArgBuilder } from "@pothos/core";
import type { ParsedQuery } from "../resolvers/assist.ts";
import type { Caller } from "../resolvers/caller.ts";
import type { ChangeList } from "../resolvers/changes.ts";
import type { Context } from "../resolvers/context.ts";
import type { IndexField } from "../resolvers/indexes.ts";
import type { DocumentMatch } from "../resolvers/live/document-matched.ts";
import type { Nullable } from "../resolvers/nulls.ts";
import type { Search } from "../resolvers/search.ts";
import type { Facet } from "../resolvers/search-parts.ts";
import type { CreatedKey, Key } from "../resolvers/services.ts";
import type { NumberFacet } from "../resolvers/typed/number-facet.ts";
import type { WriteInput } from "../resolvers/writes.ts";
import type { Scalar } from "../src/core/json.ts";
import type { Change } from "../src/engine/changes.ts";
import type * as Info from "../src/engine/index-info.ts";
import type * as Request from "../src/engine/search-request.ts";
import type * as Result from "../src/engine/search-result.ts";
import type * as Settings from "../src/engine/settings.ts";
import type { WriteResult } from "../src/engine/writes.ts";
import type { Filter, Sort } from "../src/query/filter.ts";
import type { GeoBox, GeoCircle, GeoPoint } from "../src/query/geo/shapes.ts";

/** What stands behind each generic type. Types are referred to by name, since each schema has a builder of its own. */
interface Shapes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ExactID: { Input: string; Output: string };
    JSON: { Input: Scalar | object; Output: unknown };
    DateTime: { Input: string; Output: Date | string };
    FilterValue: { Input: Scalar; Output: Scalar };
    _Any: { Input: unknown; Output: unknown };
  };
  Interfaces: { Node: Result.StoredDocument };
  Objects: {
    SearchResult: Search;
    AppliedRule: Result.AppliedRule;
    PageInfo: Result.PageInfo;
    Facet: Facet;
    FacetValue: Result.FacetValue;
    NumberFacet: NumberFacet;
    RangeCount: Result.RangeCount;
    FieldStats: Result.FieldStats;
    Hit: Result.Hit;
    TextMatch: Result.TextMatch;
    Passage: Result.Passage;
    Suggestion: Result.Suggestion;
    ParsedQuery: ParsedQuery;
    Document: Result.StoredDocument;
    ScoredTerm: Result.ScoredTerm;
    Index: Info.IndexInfo;
    Field: IndexField;
    FollowedTable: Info.FollowedTable;
    EmbeddingStatus: Info.EmbeddingStatus;
    IndexStats: Info.IndexStats;
    Term: Info.Term;
    Token: Info.AnalyzedToken;
    Analytics: Info.Analytics;
    QueryCount: Info.QueryCount;
    IndexSettings: Settings.IndexSettings;
    GeoPoint: GeoPoint;
    GeoArea: GeoBox;
    WriteResult: WriteResult;
    IndexChange: Change;
    ChangePage: ChangeList;
    DocumentMatch: DocumentMatch;
    Key: Key;
    KeyPermissions: Caller;
    CreatedKey: CreatedKey;
    [typed: `${string}Document`]: Result.StoredDocument;
    [typed: `${string}Hit`]: Result.Hit;
    [foreign: `_Foreign_${string}`]: { id: string };
  };
  Inputs: {
    SearchOptions: Nullable<Request.SearchOptions>;
    Weight: Request.Weight;
    RangeInput: Request.Range;
    Markup: Result.Markup;
    Filter: Filter;
    Sort: Sort;
    GeoPointInput: GeoPoint;
    GeoCircleInput: GeoCircle;
    GeoBoxInput: GeoBox;
    BoostInput: Settings.BoostInput;
    RuleInput: Settings.RuleInput;
    TyposInput: Partial<Settings.TypoSettings>;
    IndexSettingsInput: Settings.IndexSettingsInput;
    Write: WriteInput;
    StringFilter: object;
    NumberFilter: object;
    BooleanFilter: object;
    DateFilter: object;
    GeoFilter: object;
    [typed: `${string}Where`]: object;
  };
}

export type Types = PothosSchemaTypes.ExtendDefaultTypes<Shapes>;
export type Builder = PothosSchemaTypes.SchemaBuilder<Types>;
export type Fields<Source> = PothosSchemaTypes.ObjectFieldBuilder<Types, Source>;
export type Args = ArgBuilder<Types>;
export type InputFields = PothosSchemaTypes.InputFieldBuilder<Types, "InputObject">;

export function createBuilder(): Builder {
  const builder = new SchemaBuilder<Shapes>({ defaultFieldNullability: false });
  builder.queryType({ description: "Reads. A null argument means its default." });
  builder.mutationType({
    description:
      "A write that has returned is on disk, and the next search sees it. A write that failed changed nothing.",
  });
  builder.subscriptionType({ description: "Committed changes as they happen, whichever process made them." });
  return builder;
}
