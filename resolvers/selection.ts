import { type FieldNode, type GraphQLResolveInfo, Kind, type SelectionSetNode } from "graphql";

type Fragments = GraphQLResolveInfo["fragments"];

type Selection = Pick<GraphQLResolveInfo, "fieldNodes" | "fragments">;

const subfieldNames = new WeakMap<FieldNode, ReadonlySet<string>>();

/** The fields of a selection, through its fragments. One under `@skip` or `@include` counts as selected. */
export function selectedFields(selection: SelectionSetNode | undefined, fragments: Fragments): FieldNode[] {
  const fields: FieldNode[] = [];
  const selections = new Set([selection]);
  for (const each of selections) {
    for (const node of each?.selections ?? []) {
      if (node.kind === Kind.FIELD) fields.push(node);
      else selections.add((node.kind === Kind.INLINE_FRAGMENT ? node : fragments[node.name.value]).selectionSet);
    }
  }
  return fields;
}

/** The fields directly under those given. */
export function below({ fieldNodes, fragments }: Selection): Selection {
  return { fieldNodes: fieldNodes.flatMap((node) => selectedFields(node.selectionSet, fragments)), fragments };
}

/** Whether the field being resolved has this field directly under it. */
export function selects({ fieldNodes, fragments }: Selection, name: string): boolean {
  return fieldNodes.some((node) => {
    let names = subfieldNames.get(node);
    if (!names) {
      names = new Set(selectedFields(node.selectionSet, fragments).map((field) => field.name.value));
      subfieldNames.set(node, names);
    }
    return names.has(name);
  });
}
