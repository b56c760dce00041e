import type { InputFieldMap, InputObjectRef } from "@pothos/core";
import { type Branch, isLeaf } from "../../resolvers/typed/field-tree.ts";
import type { TypedInput } from "../../resolvers/typed/request.ts";
import type { FieldType } from "../../src/engine/settings.ts";
import type { Builder, InputFields, Types } from "../builder.ts";
import { TESTS } from "../filter.ts";
import { fieldsOf, original, subjectOf, type TypedIndex, typeName } from "./naming.ts";

type Operand = "String" | "Float" | "DateTime";

const FILTER_TYPES = {
  STRING: "StringFilter",
  NUMBER: "NumberFilter",
  BOOLEAN: "BooleanFilter",
  DATE: "DateFilter",
  GEO: "GeoFilter",
  JSON: "StringFilter",
  // Only `exists` suits it.
  VECTOR: "BooleanFilter",
} as const satisfies Record<FieldType, string>;

export function whereType(index: TypedIndex, branch: Branch = index.root): InputObjectRef<Types, TypedInput> {
  const where = index.builder.inputRef<TypedInput, false>(typeName(index, branch, "Where"));
  return where.implement({
    description: `A filter on ${subjectOf(index, branch)}. Everything given must hold, and a null test is ignored.`,
    fields: (t) => ({
      and: t.field({ type: [where], description: TESTS.and }),
      or: t.field({ type: [where], description: TESTS.or }),
      not: t.field({ type: where, description: TESTS.not }),
      _some: t.field({
        type: where,
        description:
          branch === index.root ? "Through a relation: one related document passes all of this." : TESTS.some,
      }),
      ...fieldsOf(branch, (node) =>
        t.field({
          type: isLeaf(node) ? FILTER_TYPES[node.field.type] : whereType(index, node),
          description: `Tests the field ${original(node)}.`,
        }),
      ),
      ...(branch === index.root && {
        ...Object.fromEntries(
          index.relations.map(({ name, target }) => [
            name,
            t.field({ type: `${target.prefix}Where`, description: `Tests the related documents of "${target.name}".` }),
          ]),
        ),
        _filter: t.field({ type: "Filter", description: "A generic filter, which can name any path." }),
      }),
    }),
  });
}

export function addValueFilters(builder: Builder): void {
  const add = (
    name: (typeof FILTER_TYPES)[FieldType],
    holds: string,
    tests: (t: InputFields) => InputFieldMap,
  ): void => {
    builder.inputType(name, {
      description: `Tests on a field that holds ${holds}. All must hold; on a list, a test holds when any item passes.`,
      fields: (t) => ({
        ...tests(t),
        exists: t.boolean({ description: TESTS.exists }),
        _some: t.field({ type: name, description: TESTS.some }),
      }),
    });
  };

  add("StringFilter", "text", (t) => ({
    ...equality(t, "String"),
    ...order(t, "String"),
    contains: t.string({ description: TESTS.contains }),
    startsWith: t.string({ description: TESTS.startsWith }),
  }));
  add("NumberFilter", "numbers", (t) => ({ ...equality(t, "Float"), ...order(t, "Float") }));
  add("DateFilter", "dates", (t) => ({ ...equality(t, "DateTime"), ...order(t, "DateTime") }));
  add("BooleanFilter", "true or false", (t) => equality(t, "Boolean"));
  add("GeoFilter", "points or areas", (t) => ({
    near: t.field({ type: "GeoCircleInput", description: TESTS.near }),
    within: t.field({ type: "GeoBoxInput", description: TESTS.within }),
    polygon: t.field({ type: ["GeoPointInput"], description: TESTS.polygon }),
  }));
}

function equality(t: InputFields, type: Operand | "Boolean"): InputFieldMap {
  return {
    eq: t.field({ type, description: TESTS.eq }),
    ne: t.field({ type, description: TESTS.ne }),
    in: t.field({ type: [type], description: TESTS.in }),
    notIn: t.field({ type: [type], description: TESTS.notIn }),
  };
}

function order(t: InputFields, type: Operand): InputFieldMap {
  const bounds = ["lt", "lte", "gt", "gte"] as const;
  return Object.fromEntries(bounds.map((bound) => [bound, t.field({ type, description: TESTS[bound] })]));
}
