import type { FieldRef, ObjectRef } from "@pothos/core";
import type { Search } from "../resolvers/search.ts";
import { groups } from "../resolvers/search-parts.ts";
import type { Group, Groups, Hit } from "../src/engine/search-result.ts";
import type { Builder, Fields, Types } from "./builder.ts";

/** The types `Groups` and `Group`, with an index's prefix or none. */
export function groupsType(
  builder: Builder,
  prefix: string,
  hit: "Hit" | ObjectRef<Types, Hit>,
): ObjectRef<Types, Groups> {
  const group = builder.objectRef<Group>(`${prefix}Group`).implement({
    description: "The matches that share a value, such as a product's variants.",
    fields: (t) => ({
      value: t.exposeString("value", {
        nullable: true,
        description: "Works in `eq` and `in`. Null for a match that has none, which is a group by itself.",
      }),
      count: t.exposeInt("count", { description: "How many matches it has." }),
      hits: t.field({
        type: [hit],
        description: "The first of them, in the search's order.",
        resolve: ({ hits }) => hits,
      }),
    }),
  });
  return builder.objectRef<Groups>(`${prefix}Groups`).implement({
    description: "A page of groups, in the order of their best hits.",
    fields: (t) => ({
      total: t.exposeInt("total", { description: "How many groups there are, on this page or not." }),
      groups: t.expose("groups", { type: [group], description: "The groups, up to the limit." }),
    }),
  });
}

export function groupsField(t: Fields<Search>, type: ObjectRef<Types, Groups>): FieldRef<Types> {
  return t.field({
    type,
    nullable: true,
    description: "The matches by their value of a field. It has a page of its own, and changes no hit, total or facet.",
    args: {
      field: t.arg.string({ required: true, description: "A dotted path. Of a list, the first item counts." }),
      limit: t.arg.int({ defaultValue: 20, description: "How many groups to list at most." }),
      offset: t.arg.int({ defaultValue: 0, description: "How many groups to skip." }),
      hitsPerGroup: t.arg.int({ defaultValue: 3, description: "How many hits of each to list at most." }),
    },
    resolve: groups,
  });
}
