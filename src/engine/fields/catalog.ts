import type { Limits } from "../../core/limits.ts";
import { quote } from "../../core/quote.ts";
import type { FieldType, IndexSettings } from "../settings.ts";
import { MAX_PATH_LENGTH, type PathNode } from "./path-node.ts";
import { fieldRules } from "./rules.ts";
import { FieldStatistics } from "./statistics.ts";
import { declaredSteps, parentsOf, type StoredField, treeOf, withDeclared } from "./stored-field.ts";
import { allows } from "./types.ts";
import { type DocumentValues, LONG_LIST, type Values, valuesWhere } from "./values.ts";
import { vectorFault } from "./vectors.ts";

export { describeFields, type StoredField } from "./stored-field.ts";

export interface CatalogUpdate {
  fields: StoredField[];
  changed: boolean;
  warnings: string[];
}

const MAX_WARNINGS = 10;

/** Watches the documents of one write, and then says what they add to an index's fields. */
export class FieldCatalog {
  readonly #stored: readonly StoredField[];
  readonly #settings: IndexSettings;
  readonly #maxFields: number;
  readonly #names: Set<string>;
  readonly #statistics = new Map<string, FieldStatistics>();
  /** Of the first vector in each VECTOR field. */
  readonly #dimensions = new Map<string, number>();
  #overflow: string | undefined;

  constructor(stored: readonly StoredField[], settings: IndexSettings, limits: Pick<Limits, "maxFields">) {
    this.#stored = stored;
    this.#settings = settings;
    this.#maxFields = limits.maxFields;
    this.#names = new Set(withDeclared(stored, settings).map(({ name }) => name));
  }

  /** Returns the values that may be indexed: all of them, unless the index has no room for a new field. */
  observe(values: DocumentValues, documentId: string): Values {
    let complete = true;
    for (const value of values) {
      const statistics = this.#statistics.get(value.path) ?? this.#admit(value.node);
      if (statistics) statistics.add(value, documentId);
      else {
        complete = false;
        this.#overflow ??= this.#overflowWarning(value.path, documentId);
      }
    }
    if (values.vectors) {
      for (const { path, value } of values.vectors) {
        if (!this.#dimensions.has(path) && !vectorFault(value)) this.#dimensions.set(path, (value as number[]).length);
      }
    }
    if (values.blanks) {
      for (const node of values.blanks) if (!this.#statistics.has(node.path)) this.#admit(node);
    }
    return complete ? values : valuesWhere(values, ({ path }) => this.#statistics.has(path));
  }

  /** `current` is the catalog as it stands at commit, where other writes may have added to it. */
  finish(current: readonly StoredField[] = this.#stored): CatalogUpdate {
    const fields = new Map(withDeclared(current, this.#settings).map((field) => [field.name, field]));
    for (const field of this.#settle(fields)) {
      // Fields stand in the order in which they got a type, so that of `a` and `a.x` the earlier keeps the typed name.
      if (fieldRules(this.#settings)(field.name).type === undefined) fields.delete(field.name);
      fields.set(field.name, field);
    }
    for (const [name, dimensions] of this.#dimensions) {
      const field = fields.get(name);
      if (field && !field.dimensions) fields.set(name, { ...field, dimensions });
    }
    const warnings = this.#overflow ? [this.#overflow] : [];
    for (const field of fields.values()) {
      const misfit = this.#misfit(field);
      if (misfit && !field.mixed) fields.set(field.name, { ...field, mixed: true });
      const warning = misfit ?? this.#objectInScalar(field, fields) ?? this.#vectorWarning(field);
      if (warning && field.name !== this.#settings.idField) warnings.push(warning);
    }
    const all = [...fields.values()];
    const changed = all.length !== current.length || all.some((field, n) => field !== current[n]);
    return { fields: all, changed, warnings: bounded(warnings) };
  }

  #admit(node: PathNode): FieldStatistics | undefined {
    const { path } = node;
    if (path.length > MAX_PATH_LENGTH || (!this.#names.has(path) && this.#names.size >= this.#maxFields)) {
      return undefined;
    }
    const statistics = new FieldStatistics(node);
    this.#names.add(path);
    this.#statistics.set(path, statistics);
    return statistics;
  }

  /** The fields that this write is the first to name, or to give a value. */
  #settle(fields: ReadonlyMap<string, StoredField>): StoredField[] {
    const fresh = [...this.#statistics].filter(([name, { firstId }]) => {
      const field = fields.get(name);
      return !field || (field.type === undefined && firstId !== undefined);
    });
    if (fresh.length === 0) return [];
    const rules = fieldRules(this.#settings);
    const tree = treeOf([...fields.values()], this.#settings);
    tree.add(fresh.map(([, { steps }]) => steps));
    tree.settleLists(fresh.filter(([, { firstId }]) => firstId !== undefined).map(([, { steps }]) => steps));
    return fresh.map(([name, statistics]) => {
      const steps = tree.stepsOf(statistics.steps);
      if (statistics.firstId === undefined) return { name, steps };
      const type = rules(name).type ?? statistics.type(tree.holdsObjects(steps));
      return statistics.holdsLinks ? { name, steps, type, links: true } : { name, steps, type };
    });
  }

  #misfit(field: StoredField): string | undefined {
    const statistics = this.#statistics.get(field.name);
    const type = this.#typeOf(field);
    if (!statistics || type === undefined || type === "JSON" || type === "VECTOR") return undefined;
    const example = statistics.misfits[type];
    if (example) return misfitWarning(example.documentId, field.name, `is ${type}`, quote(example.text));
    const steps = declaredSteps(field, this.#settings);
    const listedIn = statistics.listedIn.find((id, depth) => id !== undefined && steps[depth]?.list === false);
    return listedIn && misfitWarning(listedIn, field.name, "takes one value", "a list");
  }

  #objectInScalar(field: StoredField, fields: ReadonlyMap<string, StoredField>): string | undefined {
    const documentId = this.#statistics.get(field.name)?.firstId;
    if (documentId === undefined) return undefined;
    for (const name of parentsOf(field)) {
      const parent = fields.get(name);
      const type = parent && this.#typeOf(parent);
      if (type && !allows(type, "objects")) return misfitWarning(documentId, name, `is ${type}`, "an object");
    }
    return undefined;
  }

  #vectorWarning({ name }: StoredField): string | undefined {
    const documentId = this.#statistics.get(name)?.vectorIn;
    if (documentId === undefined) return undefined;
    return `Document ${quote(documentId)}: field ${quote(name)} holds ${LONG_LIST} or more numbers with over two decimals. They are stored and returned, but filters see only the first. Declare the field with "indexed": false if none is needed, or true if all are; or name it in embedding.vectorField to search by it.`;
  }

  #typeOf({ name, type }: StoredField): FieldType | undefined {
    return fieldRules(this.#settings)(name).type ?? type;
  }

  #overflowWarning(path: string, documentId: string): string {
    const cause =
      path.length > MAX_PATH_LENGTH
        ? `its path is longer than ${MAX_PATH_LENGTH} characters`
        : `the index has reached its limit of ${this.#maxFields} fields`;
    return `Document ${quote(documentId)}: field ${quote(path)} and any others like it are stored but not indexed, because ${cause}.`;
  }
}

function misfitWarning(documentId: string, field: string, expected: string, found: string): string {
  return `Document ${quote(documentId)}: field ${quote(field)} ${expected}, but holds ${found}. The value is stored and returned in the document's data, but its typed field is null.`;
}

function bounded(warnings: readonly string[]): string[] {
  const distinct = [...new Set(warnings)];
  if (distinct.length <= MAX_WARNINGS) return distinct;
  return [
    ...distinct.slice(0, MAX_WARNINGS),
    `${distinct.length - MAX_WARNINGS} more fields hold values that do not fit.`,
  ];
}
