import type { Comparison, Filter } from "./api.ts";
import { badInput } from "./operation.ts";
import type { NestedFilters, SearchParams } from "./protocol.ts";

export const TAGS_FIELD = "_tags";

export const COMPARISONS: ReadonlyMap<string, Comparison> = new Map([
  ["=", "eq"],
  ["!=", "ne"],
  ["<", "lt"],
  ["<=", "lte"],
  [">", "gt"],
  [">=", "gte"],
]);

/** What the widgets have refined by. `fields` tell where a name that holds a colon ends. */
export function refinementFilters(params: SearchParams, fields: readonly string[]): Filter[] {
  return [
    ...groupsOf(params.facetFilters, (text) => facetFilter(text, fields)),
    ...groupsOf(params.numericFilters, numericFilter),
    ...groupsOf(params.tagFilters, (tag) => valueFilter(TAGS_FIELD, tag)),
  ];
}

export function numberIn(text: string): number | undefined {
  return text.trim() !== "" && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function groupsOf(filters: NestedFilters | undefined, read: (text: string) => Filter): Filter[] {
  const texts = (group: NestedFilters): string[] => (typeof group === "string" ? [group] : group.flatMap(texts));
  return (typeof filters === "string" ? [filters] : (filters ?? []))
    .map((group) => texts(group).filter(Boolean).map(read))
    .filter((any) => any.length > 0)
    .map((any) => (any.length === 1 ? any[0] : { or: any }));
}

function facetFilter(text: string, fields: readonly string[]): Filter {
  const [known] = fields.filter((name) => text.startsWith(`${name}:`)).sort((a, b) => b.length - a.length);
  const colon = known?.length ?? text.indexOf(":");
  if (colon < 1) throw badInput(`The facet filter "${text}" is not of the form "field:value".`);
  return valueFilter(text.slice(0, colon), text.slice(colon + 1));
}

/** The value stays text: the server converts it to the field's type. */
function valueFilter(field: string, value: string): Filter {
  return value.startsWith("-") ? { field, ne: value.slice(1) } : { field, eq: value.replace(/^\\-/, "-") };
}

function numericFilter(text: string): Filter {
  const filter = rangeIn(text) ?? comparisonIn(text);
  if (!filter) throw badInput(`The numeric filter "${text}" is not like "price>=10" or "price:10 TO 50".`);
  return filter;
}

function rangeIn(text: string): Filter | undefined {
  const [, field, ...ends] = text.match(/^(.+):\s*(\S+)\s+TO\s+(\S+)\s*$/s) ?? [];
  const [gte, lte] = ends.map(numberIn);
  return gte === undefined || lte === undefined ? undefined : { field: field.trim(), gte, lte };
}

function comparisonIn(text: string): Filter | undefined {
  const [, field, operator, operand = ""] = text.match(/^(.+?)\s*(<=|>=|!=|<|>|=)([^<>=]*)$/s) ?? [];
  const comparison = COMPARISONS.get(operator);
  const value = numberIn(operand);
  return comparison && value !== undefined ? { field, [comparison]: value } : undefined;
}
