import { badInput } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import { awaitsFields, fieldsUnder, findField, geoFieldOf, unknownField } from "../fields/lookup.ts";
import { allows, FIELD_TYPES } from "../fields/types.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import type { ValueField } from "../prepared-search.ts";
import { DEFAULT_SETTINGS } from "../settings.ts";

/** The indexes of a search as if they were one, which is what a request is checked against. */
export type Searched = Pick<IndexInfo, "name" | "settings" | "fields">;

const namesByFields = new WeakMap<readonly FieldInfo[], readonly string[]>();

/** A field need only exist in one of the indexes. It has the first type found, and is hidden if any hides it. */
export function combined(indexes: readonly IndexInfo[]): Searched {
  if (indexes.length === 1) return indexes[0];
  const fields = new Map<string, FieldInfo>();
  for (const field of indexes.flatMap((index) => index.fields)) {
    const earlier = fields.get(field.name);
    fields.set(field.name, earlier ? combinedField(earlier, field) : field);
  }
  const geoField = indexes.map(geoFieldOf).find((name) => name !== undefined);
  return {
    name: indexes.map(({ name }) => name).join(", "),
    settings: { ...(indexes[0]?.settings ?? DEFAULT_SETTINGS), geoField },
    fields: [...fields.values()],
  };
}

function combinedField(a: FieldInfo, b: FieldInfo): FieldInfo {
  return {
    ...(a.empty ? b : a),
    searchable: a.searchable || b.searchable,
    returned: a.returned && b.returned,
    list: a.list || b.list,
    caseless: a.caseless && b.caseless,
    mixed: a.mixed || b.mixed || a.type !== b.type,
  };
}

export function fieldNamesOf({ fields }: Pick<Searched, "fields">): readonly string[] {
  let names = namesByFields.get(fields);
  if (!names) {
    names = fields.map(({ name }) => name);
    namesByFields.set(fields, names);
  }
  return names;
}

/** Undefined while nothing is known of its type: the index awaits its first values, or this field does. */
export function typedField(searched: Searched, name: string): FieldInfo | undefined {
  const field = findField(searched, name);
  if (!field && !awaitsFields(searched)) throw unknownField(searched, name);
  return field?.untyped ? undefined : field;
}

/** A field, or an object that holds some. */
export function requirePath(searched: Searched, path: string): void {
  if (fieldsUnder(searched, path).length === 0 && !awaitsFields(searched)) throw unknownField(searched, path);
}

/** For a use that shows the field's values, in counts or in a cursor. */
export function returnedField(searched: Searched, name: string, use: string): FieldInfo | undefined {
  if (isHidden(searched, name)) throw unusable(name, "is not returned", use);
  return typedField(searched, name);
}

export function requireEquality(field: string, info: FieldInfo | undefined, use: string): void {
  if (info && !allows(info.type, "equality")) throw unusable(field, `holds ${FIELD_TYPES[info.type].holds}`, use);
}

/** For a use that counts or gathers equal values. */
export function valueField(field: string, info: FieldInfo | undefined, use: string): ValueField {
  requireEquality(field, info, use);
  return { field, caseless: info?.caseless === true, several: Boolean(info?.list || info?.mixed) };
}

export function isHidden(searched: Searched, name: string): boolean {
  return findField(searched, name)?.returned === false;
}

/** Checks that distances can be measured: to the field named, or else to the index's own. */
export function requireGeoField(searched: Searched, name: string | undefined, use: string): void {
  if (name !== undefined) {
    const field = typedField(searched, name);
    if (field && !allows(field.type, "distances")) throw unusable(name, "holds no places", use);
  } else if (geoFieldOf(searched) === undefined && !awaitsFields(searched)) {
    throw badInput(`Index "${searched.name}" has no single geo field to use for ${use}. Name one as its geoField.`);
  }
}

export function unusable(field: string, reason: string, use: string): Error {
  return badInput(`Field ${quote(field)} ${reason}, so it cannot be used for ${use}.`, { field });
}
