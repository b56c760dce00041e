import { badInput, SiftqlError } from "../core/errors.ts";
import type { Scalar } from "../core/json.ts";
import type { Limits } from "../core/limits.ts";
import { quote } from "../core/quote.ts";
import { type Bounds, type Condition, EVERYTHING, NOTHING } from "../query/condition.ts";
import { valueTest } from "../query/condition-test.ts";
import type { Filter } from "../query/filter.ts";
import { type CleanFilter, cleanFilter } from "../query/filter-input.ts";
import { METERS_PER } from "../query/geo/distance.ts";
import { regionTest } from "../query/geo/region.ts";
import type { Region } from "../query/geo/shapes.ts";
import { equalsAny, hasText, inRange, inRegion, type Outcome } from "./fields/conditions.ts";
import { awaitsFields, fieldsUnder, findField, geoFieldOf, relationAt, unknownField } from "./fields/lookup.ts";
import { isUnder } from "./fields/rules.ts";
import { allows } from "./fields/types.ts";
import { type FieldValue, itemsAt, MAX_ITEM_DEPTH, type Values } from "./fields/values.ts";
import type { FieldInfo, IndexInfo } from "./index-info.ts";
import { checkCount } from "./prepare/numbers.ts";

export interface FilterMode {
  /** For a delete, a key or a token: a null test, or a node with no test, is an error. */
  strict?: boolean;
  /** `absent`: no document has a value in a field that the index does not know. */
  unknownFields?: "error" | "absent";
  /** `absent`: no value passes a test that does not suit its field's type. */
  unsuitedTests?: "error" | "absent";
}

type FilteredIndex = Pick<IndexInfo, "name" | "settings" | "fields">;

const BOUNDS = ["gt", "gte", "lt", "lte"] as const;

export function compileFilter(filter: Filter, index: FilteredIndex, limits: Limits, mode: FilterMode = {}): Condition {
  return new Compiler(index, mode).compile(cleanFilter(filter, limits, mode.strict ?? false) ?? {});
}

/** Checks the filter of a key or a token, which belongs to no one index. */
export function checkFilter(filter: unknown, limits: Limits): Filter {
  return cleanFilter(filter, limits, true) ?? {};
}

/** Judges one document by its values, with no index. */
export function conditionTest(
  condition: Condition,
): (values: readonly FieldValue[] & Pick<Values, "items">) => boolean {
  if (condition.type === "someItem") {
    const [holds, present] = [conditionTest(condition.condition), conditionTest(condition.present)];
    return (values) => {
      const items = itemsAt(values, condition.field);
      return items.length > 0 ? items.some(holds) : present(values) && holds(values);
    };
  }
  if (condition.type === "someValue") {
    const holds = conditionTest(condition.condition);
    return (values) => values.some((value) => value.path === condition.field && value.kind !== "key" && holds([value]));
  }
  if (condition.type === "not") {
    const holds = conditionTest(condition.condition);
    return (values) => !holds(values);
  }
  if ("conditions" in condition) {
    const tests = condition.conditions.map(conditionTest);
    const quantifier = condition.type === "and" ? "every" : "some";
    return (values) => tests[quantifier]((holds) => holds(values));
  }
  const { field } = condition;
  if (condition.type === "geo") {
    const meets = regionTest(condition.region);
    return (values) => values.some(({ path, box }) => path === field && box !== undefined && meets(box));
  }
  const passes = valueTest(condition);
  const takesPlaces = condition.type === "exists";
  return (values) =>
    values.some(
      ({ path, kind, text }) => path === field && (kind === "geo" ? takesPlaces : kind !== "key" && passes(text)),
    );
}

class Compiler {
  readonly #index: FilteredIndex;
  readonly #mode: FilterMode;

  constructor(index: FilteredIndex, mode: FilterMode) {
    this.#index = index;
    this.#mode = mode;
  }

  /** `list`: the field of the `some` that the filter is in. */
  compile(filter: CleanFilter, list?: string): Condition {
    const { field, and = [], or, not, some } = filter;
    const inner = (part: CleanFilter): Condition => this.compile(part, list);
    if (field !== undefined && relationAt(this.#index, field) && fieldsUnder(this.#index, field).length === 0) {
      throw badInput(
        `Field ${quote(field)} lies in a related index. Only the filter of a search of one index, of suggestions, of similar documents or of a delete can reach it.`,
        { field },
      );
    }
    const parts = field === undefined ? [] : this.#valueTests(field, filter);
    for (const region of regionsOf(filter)) parts.push(this.#geoTest(field, region, list));
    if (some && field !== undefined) parts.push(this.#some(field, some));
    for (const part of and) parts.push(inner(part));
    if (or) parts.push(join("or", or.map(inner)));
    if (not) parts.push(negate(inner(not)));
    return filter.via === undefined ? join("and", parts) : { type: "and", conditions: parts, fixed: true };
  }

  /** A list may hold values, objects or both. A place is a value, unless it is an object with other fields too. */
  #some(field: string, filter: CleanFilter): Condition {
    const own = findField(this.#index, field);
    const holdsObjects = fieldsUnder(this.#index, field).some((each) => each !== own);
    if (!own && !holdsObjects) return this.#unknown(() => unknownField(this.#index, field));
    const condition = this.compile(filter, field);
    const someValue: Condition = { type: "someValue", field, condition };
    if (!holdsObjects) return someValue;
    checkCount(field.split(".").length, `The depth of the list ${quote(field)} in "some"`, MAX_ITEM_DEPTH);
    const present = conditionTest(condition)([]) ? this.#exists(field) : EVERYTHING;
    const someItem: Condition = { type: "someItem", field, condition, present };
    return own && !allows(own.type, "distances") ? join("or", [someItem, someValue]) : someItem;
  }

  #valueTests(name: string, filter: CleanFilter): Condition[] {
    const { eq, ne, in: among, notIn, contains, startsWith, exists } = filter;
    const equals = (values: readonly Scalar[]): Condition => this.#test(name, (field) => this.#equals(field, values));
    const tests = this.#ranges(name, filter);
    if (eq !== undefined) tests.push(equals([eq]));
    if (ne !== undefined) tests.push(negate(equals([ne])));
    if (among) tests.push(equals(among));
    if (notIn) tests.push(negate(equals(notIn)));
    if (contains !== undefined) tests.push(this.#test(name, (field) => hasText(field, "contains", contains)));
    if (startsWith !== undefined) tests.push(this.#test(name, (field) => hasText(field, "startsWith", startsWith)));
    if (exists !== undefined) tests.push(exists ? this.#exists(name) : negate(this.#exists(name)));
    return tests;
  }

  #equals(field: FieldInfo, values: readonly Scalar[]): Outcome {
    return equalsAny(this.#mode.unsuitedTests === "absent" ? { ...field, mixed: true } : field, values);
  }

  /** In a list, each bound may be met by another item. Otherwise the bounds make one test, which is cheaper. */
  #ranges(name: string, filter: CleanFilter): Condition[] {
    const each = BOUNDS.flatMap((bound): Bounds<Scalar>[] => (bound in filter ? [{ [bound]: filter[bound] }] : []));
    if (each.length === 0) return [];
    const known = findField(this.#index, name);
    const ranges: Bounds<Scalar>[] = known?.list || known?.mixed ? each : [Object.assign({}, ...each)];
    return ranges.map((bounds) => this.#test(name, (field) => inRange(field, bounds)));
  }

  #exists(path: string): Condition {
    const tests = fieldsUnder(this.#index, path).map(({ name }): Condition => ({ type: "exists", field: name }));
    return tests.length > 0 ? join("or", tests) : this.#unknown(() => unknownField(this.#index, path));
  }

  #geoTest(named: string | undefined, region: Region, list: string | undefined): Condition {
    const usual = geoFieldOf(this.#index);
    const name = named ?? (list === undefined || (usual !== undefined && isUnder(usual, list)) ? usual : list);
    if (name === undefined) return this.#unknown(() => noGeoField(this.#index));
    return this.#test(name, (field) => inRegion(field, region));
  }

  #test(name: string, build: (field: FieldInfo) => Outcome): Condition {
    const field = findField(this.#index, name);
    if (!field) return this.#unknown(() => unknownField(this.#index, name));
    const outcome = build(field);
    if (!(outcome instanceof SiftqlError)) return outcome;
    if (this.#mode.unsuitedTests === "absent") return NOTHING;
    throw outcome;
  }

  #unknown(error: () => SiftqlError): Condition {
    if (this.#mode.unknownFields === "absent" || awaitsFields(this.#index)) return NOTHING;
    throw error();
  }
}

function regionsOf({ near, within, polygon }: CleanFilter): Region[] {
  const regions: Region[] = [];
  if (near) {
    const { lat, lng, radius, unit } = near;
    regions.push({ type: "circle", center: { lat, lng }, meters: radius * METERS_PER[unit ?? "METERS"] });
  }
  if (within) regions.push({ type: "box", box: within });
  if (polygon) regions.push({ type: "polygon", corners: polygon });
  return regions;
}

function noGeoField({ name, fields }: FilteredIndex): SiftqlError {
  const candidates = fields.filter(({ type }) => allows(type, "distances")).map((field) => quote(field.name));
  const fault =
    candidates.length > 0
      ? `has several geo fields: ${candidates.join(", ")}. Name one as the filter's "field", or as the index's geoField.`
      : "has no geo field. Give its documents a point such as {lat, lng}, or set its geoField.";
  return badInput(`Index "${name}" ${fault}`, { index: name });
}

function join(type: "and" | "or", conditions: Condition[]): Condition {
  return conditions.length === 1 ? conditions[0] : { type, conditions };
}

function negate(condition: Condition): Condition {
  return { type: "not", condition };
}
