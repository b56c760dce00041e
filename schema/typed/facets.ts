import type { FieldMap, ObjectRef } from "@pothos/core";
import type { Search } from "../../resolvers/search.ts";
import { selectedFacet } from "../../resolvers/search-parts.ts";
import { type Branch, type FieldNode, isLeaf, pruned } from "../../resolvers/typed/field-tree.ts";
import { NumberFacet } from "../../resolvers/typed/number-facet.ts";
import { allows } from "../../src/engine/fields/types.ts";
import type { Args, Builder, Fields, Types } from "../builder.ts";
import { FacetOrder } from "../enums.ts";
import { aggregationFields, facetArgs, facetValueArgs } from "../facets.ts";
import { fieldsOf, original, subjectOf, type TypedIndex, typeName, unmergedName } from "./naming.ts";

export function facetsType(index: TypedIndex): ObjectRef<Types, Search> {
  const root = pruned(index.root, (field) => field.returned && allows(field.type, "equality"));
  return branchType(index, root, (t) => {
    const generic = aggregationFields(t);
    return { _field: generic.facet, _distanceRanges: generic.distanceRanges };
  });
}

function branchType(
  index: TypedIndex,
  branch: Branch,
  ownFields?: (t: Fields<Search>) => FieldMap,
): ObjectRef<Types, Search> {
  return index.builder.objectRef<Search>(typeName(index, branch, "Facets")).implement({
    description: `Counts over the matches, for each field of ${subjectOf(index, branch)}.`,
    fields: (t) => ({ ...fieldsOf(branch, (node) => facetField(index, t, node), unmergedName), ...ownFields?.(t) }),
  });
}

function facetField(index: TypedIndex, t: Fields<Search>, node: FieldNode): FieldMap[string] {
  const description = `The values of ${original(node)} among the matches.`;
  if (!isLeaf(node)) return t.field({ type: branchType(index, node), description, resolve: (search) => search });

  const { name: field, type } = node.field;
  const options = { description, args: facetValueArgs(t.arg) };
  return type === "NUMBER" || type === "DATE"
    ? t.field({
        ...options,
        type: "NumberFacet",
        resolve: (search, args) => new NumberFacet(search, { ...args, field }),
      })
    : t.field({
        ...options,
        type: "Facet",
        resolve: (search, args, ...rest) => selectedFacet(search, { ...args, field }, ...rest),
      });
}

const multiSelectArg = (arg: Args) => arg.boolean({ description: "In place of the facet's own `multiSelect`." });

export function addNumberFacet(builder: Builder): void {
  builder.objectType("NumberFacet", {
    description: "The facet of a number or a date. Only what is selected is counted.",
    fields: (t) => ({
      field: t.exposeString("field", { description: "The field's dotted path." }),
      values: t.field({
        type: ["FacetValue"],
        description: "The values, up to the limit.",
        args: {
          limit: t.arg.int({ description: "In place of the facet's own `limit`." }),
          order: t.arg({ type: FacetOrder, description: "In place of the facet's own `order`." }),
          countBy: facetArgs.countBy(t.arg),
          multiSelect: multiSelectArg(t.arg),
        },
        resolve: async (source, args) => (await source.facet(args)).values,
      }),
      totalValues: t.int({
        description: "How many values there are, listed or not.",
        resolve: async (source) => (await source.facet({})).totalValues,
      }),
      stats: t.field({
        type: "FieldStats",
        description: "A summary of the values.",
        args: { multiSelect: multiSelectArg(t.arg) },
        resolve: (source, args) => source.stats(args),
      }),
      ranges: t.field({
        type: ["RangeCount"],
        description: "How many matches fall in each range.",
        args: { ranges: facetArgs.ranges(t.arg), multiSelect: multiSelectArg(t.arg) },
        resolve: (source, args) => source.ranges(args),
      }),
    }),
  });
}
