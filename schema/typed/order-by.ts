import type { InputFieldMap, InputObjectRef } from "@pothos/core";
import { type Branch, type FieldNode, isLeaf, pruned } from "../../resolvers/typed/field-tree.ts";
import type { TypedInput } from "../../resolvers/typed/request.ts";
import { allows } from "../../src/engine/fields/types.ts";
import type { InputFields, Types } from "../builder.ts";
import { Direction } from "../enums.ts";
import { fieldsOf, original, subjectOf, type TypedIndex, typeName } from "./naming.ts";

export function orderByType(index: TypedIndex): InputObjectRef<Types, TypedInput> {
  const root = pruned(index.root, ({ type }) => allows(type, "equality") && !allows(type, "objects"));
  return branchType(index, root, (t) => ({
    _score: t.field({ type: Direction, description: "By relevance." }),
    _closeness: t.field({ type: Direction, description: "By how near the query's words stand to each other." }),
    _distanceFrom: t.field({ type: "GeoPointInput", description: "By distance from this point, nearest first." }),
  }));
}

function branchType(
  index: TypedIndex,
  branch: Branch,
  ownFields?: (t: InputFields) => InputFieldMap,
): InputObjectRef<Types, TypedInput> {
  // A key that cannot sort is deprecated, so that tools do not offer it and operations that name it stay valid.
  // Only the outermost is, since introspection would otherwise show a type with no fields.
  const offered = branch.path === "" || canSort(branch);
  return index.builder.inputType(typeName(index, branch, "OrderBy"), {
    description: `One sort key of ${subjectOf(index, branch)}. Missing values come last.`,
    isOneOf: true,
    fields: (t) => ({
      ...ownFields?.(t),
      ...fieldsOf(branch, (node) =>
        t.field({
          type: isLeaf(node) ? Direction : branchType(index, node),
          description: `By ${original(node)}.`,
          deprecationReason:
            offered && !canSort(node) ? "It is not returned, so it cannot be used for sorting." : undefined,
        }),
      ),
    }),
  });
}

function canSort(node: FieldNode): boolean {
  return isLeaf(node) ? node.field.returned : [...node.children.values()].some(canSort);
}
