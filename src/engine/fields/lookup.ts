import { badInput, type SiftqlError } from "../../core/errors.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import type { Scale } from "../../query/condition.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import type { Relation } from "../settings.ts";
import { isUnder } from "./rules.ts";
import { allows, FIELD_TYPES } from "./types.ts";

const fieldsByName = new WeakMap<readonly FieldInfo[], Map<string, FieldInfo>>();

export function findField({ fields }: Pick<IndexInfo, "fields">, name: string): FieldInfo | undefined {
  let byName = fieldsByName.get(fields);
  if (!byName) {
    byName = new Map(fields.filter(({ storedOnly }) => !storedOnly).map((field) => [field.name, field]));
    fieldsByName.set(fields, byName);
  }
  return byName.get(name);
}

export function requireField(index: Pick<IndexInfo, "name" | "fields">, name: string): FieldInfo {
  const field = findField(index, name);
  if (!field) throw unknownField(index, name);
  return field;
}

export function unknownField(index: Pick<IndexInfo, "name" | "fields">, name: string): SiftqlError {
  const details = { index: index.name, field: name };
  if (index.fields.some((field) => field.storedOnly && isUnder(name, field.name))) {
    return badInput(
      `Field ${quote(name)} of index "${index.name}" is declared "indexed": false, so it is only stored.`,
      details,
    );
  }
  const [inner] = fieldsUnder(index, name);
  if (inner) {
    return badInput(
      `Field ${quote(name)} of index "${index.name}" holds objects. Name a field in them, such as ${quote(inner.name)}.`,
      details,
    );
  }
  const names = index.fields.map((field) => field.name);
  return badInput(`Index "${index.name}" has no field ${quote(name)}.${didYouMeanHint(name, names)}`, details);
}

/** The relation that a filter's path leads through. A field of the relation's very name keeps its meaning. */
export function relationAt(index: Pick<IndexInfo, "settings" | "fields">, path: string): Relation | undefined {
  return index.settings.relations.find(({ name }) => (path === name ? !findField(index, name) : isUnder(path, name)));
}

/** The field itself and its descendants. */
export function fieldsUnder({ fields }: Pick<IndexInfo, "fields">, path: string): FieldInfo[] {
  return fields.filter(({ name, storedOnly }) => !storedOnly && isUnder(name, path));
}

/** Until a write gives some field a value, nothing tells a misspelt name from one that is still to come. */
export function awaitsFields({ fields }: Pick<IndexInfo, "fields">): boolean {
  return fields.every(({ empty }) => empty);
}

/** The declared geo field, or else the only one. */
export function geoFieldOf({ settings, fields }: Pick<IndexInfo, "settings" | "fields">): string | undefined {
  if (settings.geoField !== undefined) return settings.geoField;
  const found = fields.filter(({ type, storedOnly }) => allows(type, "distances") && !storedOnly);
  return found.length === 1 ? found[0].name : undefined;
}

export function scaleOf({ type }: Pick<FieldInfo, "type">): Scale {
  return FIELD_TYPES[type].scale;
}
