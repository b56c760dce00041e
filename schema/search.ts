import type { FieldMap } from "@pothos/core";
import type { Search } from "../resolvers/search.ts";
import { multiSearch, search } from "../resolvers/search.ts";
import * as parts from "../resolvers/search-parts.ts";
import { needs } from "./access.ts";
import type { Builder, Fields } from "./builder.ts";
import { aggregationFields } from "./facets.ts";
import { groupsField, groupsType } from "./groups.ts";
import { searchArgs } from "./search-args.ts";

export function addSearch(builder: Builder): void {
  builder.queryFields((t) => {
    const args = () => ({
      query: searchArgs.query(t.arg),
      filter: searchArgs.filter(t.arg),
      sort: searchArgs.sort(t.arg),
      ...searchArgs.page(t.arg),
      after: searchArgs.after(t.arg),
      options: searchArgs.options(t.arg),
    });
    return {
      search: t.field({
        type: "SearchResult",
        description: "Searches one index.",
        extensions: needs("read"),
        args: { index: searchArgs.index(t.arg), ...args() },
        resolve: search,
      }),
      multiSearch: t.field({
        type: "SearchResult",
        description: "One merged ranking, with merged facets, over several indexes.",
        extensions: needs("read"),
        args: {
          indexes: t.arg.stringList({ required: true, description: "Names or aliases, which may hold `*`." }),
          weights: t.arg({ type: ["Weight"], description: "How much each index counts." }),
          ...args(),
        },
        resolve: multiSearch,
      }),
    };
  });

  const groups = groupsType(builder, "", "Hit");
  builder.objectType("SearchResult", {
    description: "Only what is selected is computed, and all of it from one snapshot.",
    fields: (t) => ({
      hits: t.field({ type: ["Hit"], description: "This page of the matches.", resolve: parts.hits }),
      groups: groupsField(t, groups),
      ...resultFields(t),
      ...aggregationFields(t),
    }),
  });

  builder.objectType("AppliedRule", {
    description: "A rule that holds for a search.",
    fields: (t) => ({
      name: t.exposeString("name", { description: "The rule's name." }),
      data: t.expose("data", {
        type: "JSON",
        nullable: true,
        description: "What it has for the page: a banner, a redirect.",
      }),
    }),
  });

  builder.objectType("PageInfo", {
    description: "Where a page stands among the others.",
    fields: (t) => ({
      hasNextPage: t.exposeBoolean("hasNextPage", { description: "Whether more follows." }),
      hasPreviousPage: t.exposeBoolean("hasPreviousPage", { description: "Whether this page starts further on." }),
      startCursor: t.exposeString("startCursor", { nullable: true, description: "The place of the first item." }),
      endCursor: t.exposeString("endCursor", { nullable: true, description: "Pass it as `after` to go on." }),
    }),
  });
}

/** What generic and typed results have in common. */
export function resultFields(t: Fields<Search>): FieldMap {
  return {
    total: t.int({ description: "How many documents match. Exact, unless `partial`.", resolve: parts.total }),
    pageInfo: t.field({ type: "PageInfo", description: "Where this page stands.", resolve: parts.pageInfo }),
    didYouMean: t.string({
      nullable: true,
      description:
        "The query with absent or very rare words, and field names, corrected and its structure kept. " +
        "Null when it is fine.",
      resolve: parts.didYouMean,
    }),
    relaxed: t.boolean({
      description: "Whether too few documents had all the words, so that hits may lack some.",
      resolve: parts.relaxed,
    }),
    rules: t.field({ type: ["AppliedRule"], description: "The rules that hold for the query.", resolve: parts.rules }),
    partial: t.boolean({ description: "Whether `options.timeoutMs` cut the search short.", resolve: parts.partial }),
    warnings: t.stringList({
      description: "What the search had to go without, such as meaning while the model is down.",
      resolve: parts.warnings,
    }),
    changeCursor: t.string({
      description: "Where this snapshot stands in the change log: subscribe from here and miss nothing.",
      extensions: { volatile: true },
      resolve: parts.changeCursor,
    }),
    tookMs: t.float({
      description: "The time that the engine took, in milliseconds.",
      extensions: { volatile: true },
      resolve: parts.tookMs,
    }),
    profile: t.field({
      type: "JSON",
      nullable: true,
      description: "The plan and the work done by each step.",
      extensions: { ...needs("readWholeIndex"), volatile: true },
      resolve: parts.profile,
    }),
  };
}
