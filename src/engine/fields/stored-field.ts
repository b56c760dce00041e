import type { FieldInfo, PathStep } from "../index-info.ts";
import type { FieldType, IndexSettings } from "../settings.ts";
import { defaultWeight } from "./default-weight.ts";
import { type FieldRule, fieldRules } from "./rules.ts";
import { StepTree } from "./step-tree.ts";
import { allows } from "./types.ts";

/** What the documents have settled about a field, as the JSON that an engine keeps. The settings are not in it. */
export interface StoredField {
  name: string;
  steps: PathStep[];
  /** Left out until a write gives the field a value. */
  type?: FieldType;
  /** Its first values were URLs or paths. */
  links?: boolean;
  /** The length of its vectors, once it is a VECTOR field and has one. */
  dimensions?: number;
  /** A later value did not fit. */
  mixed?: boolean;
  /** Known only from the settings. */
  declared?: boolean;
}

/** Every field seen or declared, with the settings and the defaults applied. */
export function describeFields(stored: readonly StoredField[], settings: IndexSettings): FieldInfo[] {
  const rules = fieldRules(settings);
  const fields = withDeclared(stored, settings);
  const parents = new Set(fields.flatMap(parentsOf));
  return fields
    .filter(({ name, type }) => (type ?? rules(name).type) !== undefined || !parents.has(name))
    .map((field) => describe({ ...field, steps: declaredSteps(field, settings) }, rules(field.name)));
}

/** The stored fields that the settings have not taken out, and after them those that only the settings name. */
export function withDeclared(stored: readonly StoredField[], settings: IndexSettings): StoredField[] {
  const rules = fieldRules(settings);
  const isField = ({ name }: { name: string }): boolean => rules(name).indexed || rules(name).storedOnly;
  const missing = new Set(settings.fields.filter(isField).map(({ name }) => name));
  if (settings.geoField !== undefined) missing.add(settings.geoField);
  if (settings.embedding.vectorField !== undefined) missing.add(settings.embedding.vectorField);
  const fields = stored.filter(isField).filter(({ name, declared }) => missing.delete(name) || !declared);
  if (missing.size === 0) return fields;
  const names = [...missing];
  const paths = names.map((name) => name.split(".").map((key) => ({ key, list: false })));
  const tree = treeOf(fields, settings);
  tree.add(paths);
  return [...fields, ...names.map((name, n) => ({ name, steps: tree.stepsOf(paths[n]), declared: true }))];
}

/** A field's steps, each a list or not as the settings declare, and else as its first values had it. */
export function declaredSteps(field: StoredField, settings: IndexSettings): PathStep[] {
  const rules = fieldRules(settings);
  const paths = [...parentsOf(field), field.name];
  return field.steps.map((step, depth) => ({ ...step, list: rules(paths[depth]).list ?? step.list }));
}

export function treeOf(fields: readonly StoredField[], { idField }: IndexSettings): StepTree {
  const tree = new StepTree(idField);
  for (const { steps, type } of fields) tree.restore(steps, type !== undefined);
  return tree;
}

/** The paths of the objects that a field lies in, outermost first. */
export function parentsOf({ steps }: Pick<StoredField, "steps">): string[] {
  const keys = steps.map(({ key }) => key);
  return keys.slice(1).map((_, depth) => keys.slice(0, depth + 1).join("."));
}

function describe(field: StoredField, rule: FieldRule): FieldInfo {
  const known = rule.type ?? field.type ?? (rule.indexed ? undefined : "JSON");
  const type = known ?? "STRING";
  // What was a list of two numbers is one point once the field is declared geo.
  const wasPair = type === "GEO" && field.type === "NUMBER" && !rule.list;
  const last = { ...field.steps[field.steps.length - 1], list: type === "VECTOR" };
  const steps = wasPair || type === "VECTOR" ? field.steps.with(-1, last) : field.steps;
  return {
    name: field.name,
    steps,
    type,
    list: steps.some(({ list }) => list),
    searchable: rule.demanded || (rule.text && allows(type, "words")),
    returned: rule.returned,
    weight: rule.weight ?? defaultWeight({ ...field, type }),
    html: rule.html,
    infix: rule.infix,
    phonetic: rule.phonetic,
    typos: rule.typos,
    ...(rule.caseless && allows(type, "caseless") && { caseless: true }),
    empty: field.type === undefined,
    untyped: known === undefined,
    ...(type === "VECTOR" && field.dimensions && { dimensions: field.dimensions }),
    ...(!rule.indexed && { storedOnly: true }),
    mixed: field.mixed === true || (field.type !== undefined && field.type !== type),
  };
}
