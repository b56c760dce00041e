import type { Args, Builder } from "./builder.ts";
import { Match, QuerySyntax } from "./enums.ts";

/** The arguments that the ways of searching have in common. */
export const searchArgs = {
  index: (arg: Args) => arg.string({ required: true, description: "The name or an alias of an index." }),
  query: (arg: Args) =>
    arg.string({ defaultValue: "", description: "What to look for. An empty query matches every document." }),
  filter: (arg: Args) => arg({ type: "Filter", description: "Only documents that pass this." }),
  sort: (arg: Args) =>
    arg({ type: ["Sort"], description: "The order; each key settles the ties of the one before it." }),
  limit: (arg: Args, defaultValue: number) => arg.int({ defaultValue, description: "How many to return at most." }),
  after: (arg: Args) =>
    arg.string({
      description:
        "A page's endCursor. Reaches any depth. With another query, filter or sort, or with an offset, it is an error.",
    }),
  page: (arg: Args) => ({
    limit: arg.int({ defaultValue: 20, description: "How many hits to return at most." }),
    offset: arg.int({ defaultValue: 0, description: "How many hits to skip." }),
  }),
  options: (arg: Args) => arg({ type: "SearchOptions", description: "How to match and rank." }),
  judgedBy: (arg: Args) => arg.stringList({ description: "The fields to judge by. Left out: all that are searched." }),
  markup: (arg: Args) => arg({ type: "Markup", description: "How to mark the matched words." }),
};

export function addSearchInputs(builder: Builder): void {
  builder.inputType("SearchOptions", {
    description: "What is left out follows the index's settings.",
    fields: (t) => ({
      match: t.field({
        type: Match,
        description: "How many of the words are needed. The index's `match` unless given.",
      }),
      fields: t.field({ type: ["Weight"], description: "The fields to search, with weights for this query." }),
      prefix: t.boolean({ description: "Whether the last word also matches as a prefix. True unless given." }),
      typos: t.field({ type: "TyposInput", description: "How typos are forgiven in this query." }),
      syntax: t.field({ type: QuerySyntax, description: "How the query string is read. SEARCH_BOX unless given." }),
      tree: t.field({
        type: "JSON",
        description: "A query tree, as parseQuery returns it, in place of the query string.",
      }),
      language: t.string({ description: "The query's language, as an ISO 639-1 code or an English name." }),
      minScore: t.float({ description: "Leaves out what scores less." }),
      distinct: t.string({
        description: "Keeps the best hit for each value of this field. Totals and facets count what is kept.",
      }),
      boosts: t.field({
        type: ["BoostInput"],
        description: "What raises a score, besides the words. An empty list turns the boost by popularity off.",
      }),
      semantic: t.float({
        description:
          "From 0, words alone, to 1, meaning alone. 0.5 in an index with embeddings, unless `fields` is given.",
      }),
      vector: t.floatList({
        description: "Stands for the meaning of the query, in place of what a model makes of it.",
      }),
      rules: t.boolean({ description: "False leaves out the rules of the index." }),
      perChunk: t.boolean({ description: "Makes each matching chunk a hit of its own." }),
      timeoutMs: t.int({ description: "Stops after this long and returns what it has, marked `partial`." }),
      analytics: t.boolean({ description: "False leaves this search out of the index's analytics." }),
    }),
  });

  builder.inputType("Weight", {
    description: "How much a field or an index counts.",
    fields: (t) => ({
      name: t.string({ required: true, description: "The field or index." }),
      weight: t.float({ defaultValue: 1, description: "More than 1 counts more, less than 1 less." }),
    }),
  });

  builder.inputType("Markup", {
    description: "How matched words are marked.",
    fields: (t) => ({
      pre: t.string({ defaultValue: "<mark>", description: "Goes before each match." }),
      post: t.string({ defaultValue: "</mark>", description: "Goes after each match." }),
      escape: t.boolean({ defaultValue: true, description: "Whether the document's own text is HTML-escaped." }),
    }),
  });
}
