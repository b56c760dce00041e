import type { FieldMap, ObjectRef, OutputType } from "@pothos/core";
import { related, similar } from "../../resolvers/documents.ts";
import { type Branch, type FieldNode, isLeaf, pruned } from "../../resolvers/typed/field-tree.ts";
import { isTypedList, valueReader } from "../../resolvers/typed/values.ts";
import type { JsonObject } from "../../src/core/json.ts";
import type { Hit, StoredDocument } from "../../src/engine/search-result.ts";
import type { FieldType } from "../../src/engine/settings.ts";
import type { Fields, Types } from "../builder.ts";
import { dataField } from "../documents.ts";
import { searchArgs } from "../search-args.ts";
import {
  documentName,
  entityKeys,
  fieldsOf,
  original,
  subjectOf,
  type TypedIndex,
  typeName,
  UNMERGED_ID,
  unlessExtended,
  unmergedName,
} from "./naming.ts";

const OUTPUT_TYPES = {
  STRING: "String",
  NUMBER: "Float",
  BOOLEAN: "Boolean",
  DATE: "DateTime",
  GEO: "GeoArea",
  JSON: "JSON",
  VECTOR: "Float",
} as const satisfies Record<FieldType, OutputType<Types>>;

export function documentType(index: TypedIndex, hit: ObjectRef<Types, Hit>): ObjectRef<Types, StoredDocument> {
  const root = pruned(index.stored, (field) => field.returned);
  addNestedTypes(index, root);
  return index.builder.objectRef<StoredDocument>(typeName(index, root, "Document")).implement({
    description: `A document of ${subjectOf(index, root)}. A value that does not fit its field's type is null.`,
    interfaces: ["Node"],
    extensions: { keys: entityKeys(index).map((fields) => ({ fields })) },
    fields: (t) => ({
      id: t.expose("id", { type: "ExactID", description: "The document's id." }),
      ...valueFields(index, t, root, (document) => document.data),
      ...relationFields(index, t),
      _data: dataField(t),
      _similar: t.field({
        type: [hit],
        nullable: true,
        description: "The documents most like this one. Counts as a search.",
        args: { limit: searchArgs.limit(t.arg, 10) },
        resolve: similar,
      }),
    }),
  });
}

function relationFields(index: TypedIndex, t: Fields<StoredDocument>): FieldMap {
  const fields = index.relations.map(({ target, list, ...relation }) => [
    relation.name,
    t.field({
      type: list ? [documentName(target)] : documentName(target),
      nullable: true,
      description: `What the field "${relation.field}" refers to in the index "${relation.index}".`,
      async resolve(document, _, context) {
        const found = await related(document, relation, context);
        return list ? found : found[0];
      },
    }),
  ]);
  return unlessExtended(index, documentName(index), Object.fromEntries(fields));
}

function addNestedTypes(index: TypedIndex, parent: Branch): void {
  for (const node of parent.children.values()) if (!isLeaf(node)) addNestedType(index, node);
}

function addNestedType(index: TypedIndex, branch: Branch): void {
  addNestedTypes(index, branch);
  index.builder.objectRef<JsonObject>(typeName(index, branch, "Document")).implement({
    description: `An object at ${subjectOf(index, branch)}.`,
    fields: (t) => {
      const fields = valueFields(index, t, branch, (object) => object);
      const id = branch.children.get("id");
      if (!id || !isLeaf(id)) return fields;
      const description =
        `The field ${original(id)}. Apollo and urql merge objects with equal ids, also those of different ` +
        `documents: select \`${UNMERGED_ID}\` instead to keep them apart.`;
      return { ...fields, id: valueField(index, t, id, (object) => object, description) };
    },
  });
}

function valueFields<Source>(
  index: TypedIndex,
  t: Fields<Source>,
  branch: Branch,
  objectOf: (source: Source) => JsonObject,
): FieldMap {
  const fields = fieldsOf(
    branch,
    (node) => valueField(index, t, node, objectOf, `The field ${original(node)}.`),
    unmergedName,
  );
  return unlessExtended(index, typeName(index, branch, "Document"), fields);
}

function valueField<Source>(
  index: TypedIndex,
  t: Fields<Source>,
  node: FieldNode,
  objectOf: (source: Source) => JsonObject,
  description: string,
): FieldMap[string] {
  const type: OutputType<Types> = isLeaf(node) ? OUTPUT_TYPES[node.field.type] : typeName(index, node, "Document");
  const read = valueReader(node);
  return t.field({
    type: isTypedList(node) ? [type] : type,
    nullable: true,
    description,
    resolve: (source) => read(objectOf(source)),
  });
}
