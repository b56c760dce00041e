import type { FieldMap } from "@pothos/core";
import * as hits from "../resolvers/hits.ts";
import type { Hit } from "../src/engine/search-result.ts";
import { needs } from "./access.ts";
import type { Builder, Fields } from "./builder.ts";
import { DistanceUnit, MatchKind } from "./enums.ts";
import { facetArgs } from "./facets.ts";
import { searchArgs } from "./search-args.ts";

export function addHitTypes(builder: Builder): void {
  builder.objectType("Hit", {
    description: "A document as one search found it. It has no `id`, so that client caches keep searches apart.",
    fields: (t) => ({
      ...hitFields(t),
      document: t.expose("document", { type: "Document", description: "The document that matched." }),
      highlight: t.string({
        nullable: true,
        description:
          "The whole field, HTML-escaped, with matched words marked. A list is joined by commas. " +
          "Null when the field is missing.",
        args: { field: facetArgs.field(t.arg), markup: searchArgs.markup(t.arg) },
        resolve: hits.highlight,
      }),
      highlightList: t.stringList({
        nullable: true,
        description: "As `highlight`, with each item of a list by itself.",
        args: { field: facetArgs.field(t.arg), markup: searchArgs.markup(t.arg) },
        resolve: hits.highlightList,
      }),
    }),
  });

  builder.objectType("TextMatch", {
    description: "A matched word. Offsets are UTF-16 code units in the stored value.",
    fields: (t) => ({
      field: t.exposeString("field", { description: "The dotted path of the value." }),
      item: t.exposeInt("item", { nullable: true, description: "The value's place in a list." }),
      start: t.exposeInt("start", { description: "Where the word starts." }),
      end: t.exposeInt("end", { description: "Just past its end." }),
      term: t.exposeString("term", { description: "The term that matched." }),
      kind: t.expose("kind", { type: MatchKind, description: "Why it matched." }),
    }),
  });

  builder.objectType("Passage", {
    description: "A chunk of a long document.",
    fields: (t) => ({
      field: t.exposeString("field", { description: "The dotted path of the text that it comes from." }),
      position: t.exposeInt("position", { description: "Its place among the document's chunks." }),
      start: t.exposeInt("start", { nullable: true, description: "Where it starts in the text, if cut from one." }),
      end: t.exposeInt("end", { nullable: true, description: "Just past its end there." }),
      text: t.exposeString("text", { description: "Its text, as written." }),
      highlight: t.string({
        description: "Its text, HTML-escaped, with matched words marked.",
        args: { markup: searchArgs.markup(t.arg) },
        resolve: hits.highlightPassage,
      }),
      score: t.exposeFloat("score", { description: "How well it matches, beside the document's other passages." }),
      headings: t.exposeStringList("headings", { description: "The headings above it, where the text has them." }),
      anchor: t.exposeString("anchor", { nullable: true, description: "A link to the last of those headings." }),
      metadata: t.expose("metadata", { type: "JSON", nullable: true, description: "What the chunk was written with." }),
    }),
  });
}

/** What generic and typed hits have in common. */
export function hitFields(t: Fields<Hit>): FieldMap {
  return {
    documentId: t.field({ type: "ExactID", description: "The document's id.", resolve: (hit) => hit.document.id }),
    indexName: t.string({ description: "The index that holds it.", resolve: (hit) => hit.document.indexName }),
    score: t.exposeFloat("score", { description: "Its relevance: higher is better." }),
    snippet: t.string({
      nullable: true,
      description: "The best window of the text, HTML-escaped, with matched words marked.",
      args: {
        field: t.arg.string({ description: "A dotted path. Left out: the field that matches best." }),
        length: t.arg.int({ defaultValue: 160, description: "About how many characters to show." }),
        markup: searchArgs.markup(t.arg),
      },
      resolve: hits.snippet,
    }),
    matches: t.field({ type: ["TextMatch"], description: "Where each word matched.", resolve: (hit) => hit.matches() }),
    missingWords: t.exposeStringList("missingWords", { description: "The words of the query that it lacks." }),
    similarity: t.exposeFloat("similarity", {
      nullable: true,
      description: "The cosine of its vector with the query's, from -1 to 1. Null in a search by words alone.",
    }),
    pinned: t.exposeBoolean("pinned", { description: "Whether a rule put it where it is." }),
    distance: t.float({
      nullable: true,
      description: "From the point of the sort, else of the `near` filter. Null when there is neither.",
      args: { unit: t.arg({ type: DistanceUnit, defaultValue: "METERS", description: "The unit to answer in." }) },
      resolve: hits.distance,
    }),
    passages: t.field({
      type: ["Passage"],
      description: "The matching chunks of a long document, best first.",
      args: { limit: searchArgs.limit(t.arg, 1) },
      resolve: hits.passages,
    }),
    explanation: t.expose("explanation", {
      type: "JSON",
      nullable: true,
      description: "The parts that add up to the score of a search's hit.",
      extensions: needs("readWholeIndex"),
    }),
  };
}
