import type { FieldRef } from "@pothos/core";
import type { Search } from "../resolvers/search.ts";
import * as parts from "../resolvers/search-parts.ts";
import type { Args, Builder, Fields, Types } from "./builder.ts";
import { DistanceUnit, FacetOrder } from "./enums.ts";

export const facetArgs = {
  field: (arg: Args) => arg.string({ required: true, description: "A dotted path." }),
  ranges: (arg: Args) =>
    arg({ type: ["RangeInput"], required: true, description: "The ranges to count, which may overlap." }),
  countBy: (arg: Args) => arg.string({ description: "In place of the facet's own `countBy`." }),
  multiSelect: (arg: Args) =>
    arg.boolean({
      defaultValue: false,
      description:
        "Counts without the parts of the filter (through nested `and`) that test only this field, for checkbox lists.",
    }),
};

export function facetValueArgs(arg: Args) {
  return {
    limit: arg.int({ defaultValue: 10, description: "How many values to list at most." }),
    search: arg.string({ description: "Only values with a word that starts like this." }),
    order: arg({ type: FacetOrder, defaultValue: "COUNT", description: "Which values come first." }),
    startsWith: arg.string({ description: "Only values that start like this: the children of a category." }),
    include: arg.stringList({ description: "Values to list whatever their count, so that a ticked box stays." }),
    multiSelect: facetArgs.multiSelect(arg),
    ignoreFilters: arg.stringList({
      description: "As `multiSelect`, for other fields: the lower levels of a category tree.",
    }),
    countBy: arg.string({
      description:
        "Counts this field's distinct values in place of documents: a colour counts each product that has a variant " +
        "in it. A document with no value counts as one.",
    }),
  };
}

export function aggregationFields(
  t: Fields<Search>,
): Record<"facet" | "ranges" | "distanceRanges" | "stats", FieldRef<Types>> {
  return {
    facet: t.field({
      type: "Facet",
      nullable: true,
      description: "The values of a field among the matches, with exact counts.",
      args: { field: facetArgs.field(t.arg), ...facetValueArgs(t.arg) },
      resolve: parts.selectedFacet,
    }),
    ranges: t.field({
      type: ["RangeCount"],
      nullable: true,
      description: "How many matches fall in each range of a number or a date.",
      args: {
        field: facetArgs.field(t.arg),
        ranges: facetArgs.ranges(t.arg),
        multiSelect: facetArgs.multiSelect(t.arg),
      },
      resolve: parts.ranges,
    }),
    distanceRanges: t.field({
      type: ["RangeCount"],
      nullable: true,
      description: "How many matches lie in each range of distance from a point.",
      args: {
        from: t.arg({ type: "GeoPointInput", required: true, description: "The point to measure from." }),
        ranges: facetArgs.ranges(t.arg),
        unit: t.arg({ type: DistanceUnit, defaultValue: "METERS", description: "The unit of the ranges." }),
        multiSelect: facetArgs.multiSelect(t.arg),
      },
      resolve: parts.distanceRanges,
    }),
    stats: t.field({
      type: "FieldStats",
      nullable: true,
      description: "A summary of a number or a date among the matches.",
      args: { field: facetArgs.field(t.arg), multiSelect: facetArgs.multiSelect(t.arg) },
      resolve: parts.stats,
    }),
  };
}

export function addFacetTypes(builder: Builder): void {
  builder.objectType("Facet", {
    description: "The values of a field among the matches.",
    fields: (t) => ({
      field: t.exposeString("field", { description: "The field's dotted path." }),
      values: t.field({
        type: ["FacetValue"],
        description: "The values, up to the limit.",
        args: { countBy: facetArgs.countBy(t.arg) },
        resolve: parts.facetValues,
      }),
      totalValues: t.exposeInt("totalValues", { description: "How many values there are, listed or not." }),
    }),
  });

  builder.objectType("FacetValue", {
    description: "One value of a facet.",
    fields: (t) => ({
      value: t.exposeString("value", { description: "Works in `eq` and `in`, whatever the field's type." }),
      count: t.exposeInt("count", { description: "How many matches have it." }),
    }),
  });

  builder.inputType("RangeInput", {
    description: "A range of numbers or dates. An end that is left out is open.",
    fields: (t) => ({
      label: t.string({ description: "What to call it. Left out, one is made from its ends." }),
      from: t.field({ type: "FilterValue", description: "The lower end, which is included." }),
      to: t.field({ type: "FilterValue", description: "The upper end, which is not." }),
    }),
  });

  builder.objectType("RangeCount", {
    description: "A range, and how many matches fall in it.",
    fields: (t) => ({
      label: t.exposeString("label", { description: "The range's name." }),
      from: t.expose("from", { type: "FilterValue", nullable: true, description: "The lower end, which is included." }),
      to: t.expose("to", { type: "FilterValue", nullable: true, description: "The upper end, which is not." }),
      count: t.exposeInt("count", { description: "How many matches have a value in it." }),
    }),
  });

  builder.objectType("FieldStats", {
    description: "A summary of a field's values. Dates count as milliseconds since 1970.",
    fields: (t) => ({
      count: t.exposeInt("count", { description: "How many values there are. With none, the rest is null." }),
      min: t.exposeFloat("min", { nullable: true, description: "The lowest." }),
      max: t.exposeFloat("max", { nullable: true, description: "The highest." }),
      avg: t.exposeFloat("avg", { nullable: true, description: "Their mean." }),
      sum: t.exposeFloat("sum", { nullable: true, description: "Their sum." }),
    }),
  });
}
