import type { FieldRef, ObjectRef } from "@pothos/core";
import { markupOf } from "../../resolvers/hits.ts";
import type { Search } from "../../resolvers/search.ts";
import { hits } from "../../resolvers/search-parts.ts";
import type { Highlights } from "../../resolvers/typed/highlights.ts";
import type { Hit, StoredDocument } from "../../src/engine/search-result.ts";
import type { Fields, Types } from "../builder.ts";
import { groupsField, groupsType } from "../groups.ts";
import { hitFields } from "../hits.ts";
import { resultFields } from "../search.ts";
import { searchArgs } from "../search-args.ts";
import { documentType } from "./document.ts";
import { facetsType } from "./facets.ts";
import { highlightsType } from "./highlights.ts";
import type { TypedIndex } from "./naming.ts";

export interface ResultTypes {
  results: ObjectRef<Types, Search>;
  hit: ObjectRef<Types, Hit>;
  document: ObjectRef<Types, StoredDocument>;
  highlights: ObjectRef<Types, Highlights>;
  facets: ObjectRef<Types, Search>;
}

export function resultTypes(index: TypedIndex): ResultTypes {
  const { builder, name, prefix } = index;
  const hit = builder.objectRef<Hit>(`${prefix}Hit`);
  const document = documentType(index, hit);
  const highlights = highlightsType(index);
  const facets = facetsType(index);
  const groups = groupsType(builder, prefix, hit);

  hit.implement({
    description: `A document of the index "${name}", as one search found it.`,
    fields: (t) => ({
      ...hitFields(t),
      document: t.expose("document", { type: document, description: "The document that matched." }),
      highlights: highlightsField(t, highlights, (found) => found),
    }),
  });

  const results = builder.objectRef<Search>(`${prefix}Results`).implement({
    description: `A search of the index "${name}". Only what is selected is computed, and all of it from one snapshot.`,
    fields: (t) => ({
      hits: t.field({ type: [hit], description: "This page of the matches.", resolve: hits }),
      facets: t.field({ type: facets, description: "Counts over all the matches.", resolve: (found) => found }),
      groups: groupsField(t, groups),
      ...resultFields(t),
    }),
  });
  return { results, hit, document, highlights, facets };
}

export function highlightsField<Source>(
  t: Fields<Source>,
  type: ResultTypes["highlights"],
  hitOf: (source: Source) => Hit,
): FieldRef<Types> {
  return t.field({
    type,
    description: "Its text, with matched words marked.",
    args: { markup: searchArgs.markup(t.arg) },
    resolve: (source, args) => ({ hit: hitOf(source), markup: markupOf(args) }),
  });
}
