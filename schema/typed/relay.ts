import { brandWithType, type ObjectRef } from "@pothos/core";
import type { Search } from "../../resolvers/search.ts";
import { type Edge, edges } from "../../resolvers/search-parts.ts";
import { ReferenceLoader, readNodeId, writeNodeId } from "../../resolvers/typed/references.ts";
import type { StoredDocument } from "../../src/engine/search-result.ts";
import { needs } from "../access.ts";
import type { Builder, Types } from "../builder.ts";
import { resultFields } from "../search.ts";
import { documentName, type TypedIndex } from "./naming.ts";
import { highlightsField, type ResultTypes } from "./results.ts";

const NODE_ID = "Unique among the documents of all indexes. Name it in Relay's `nodeInterfaceIdField`.";

export function addNode(builder: Builder, indexes: readonly TypedIndex[]): void {
  const loader = new ReferenceLoader(indexes.map((index) => [documentName(index), index.name]));
  builder.interfaceType("Node", {
    description: "A document of any index, for Relay.",
    fields: (t) => ({
      _nodeId: t.field({
        type: "ExactID",
        description: NODE_ID,
        resolve: ({ id }, _, __, { parentType }) => writeNodeId({ type: parentType.name, id }),
      }),
    }),
  });
  builder.queryField("node", (t) =>
    t.field({
      type: "Node",
      nullable: true,
      description: "One document, by its `_nodeId`. Null when there is none, or the key may not see it.",
      extensions: needs("read"),
      args: { _nodeId: t.arg({ type: "ExactID", required: true, description: "The document's `_nodeId`." }) },
      async resolve(_, { _nodeId }, context) {
        const reference = readNodeId(_nodeId);
        return branded(await loader.load(reference, context), reference.type);
      },
    }),
  );
}

/** Tells Pothos which member of an interface or a union the document is. */
export function branded(document: StoredDocument | undefined, type: string): StoredDocument | undefined {
  if (document) brandWithType<Types>(document, type as `${string}Document`);
  return document;
}

export function connectionType({ builder, name, prefix }: TypedIndex, types: ResultTypes): ObjectRef<Types, Search> {
  const edge = builder.objectRef<Edge>(`${prefix}Edge`).implement({
    description: `A document of the index "${name}", and its place in one search.`,
    fields: (t) => ({
      cursor: t.exposeString("cursor", { description: "Pass it as `after` to go on with the next edge." }),
      node: t.field({
        type: types.document,
        description: "The document that matched.",
        resolve: ({ hit }) => hit.document,
      }),
      score: t.float({ description: "Its relevance: higher is better.", resolve: ({ hit }) => hit.score }),
      highlights: highlightsField(t, types.highlights, ({ hit }) => hit),
      hit: t.expose("hit", {
        type: types.hit,
        description: "All else about the match, such as a snippet or a distance.",
      }),
    }),
  });
  return builder.objectRef<Search>(`${prefix}Connection`).implement({
    description: `A search of the index "${name}", as a Relay connection.`,
    fields: (t) => ({
      edges: t.field({ type: [edge], description: "This page of the matches.", resolve: edges }),
      facets: t.field({ type: types.facets, description: "Counts over all the matches.", resolve: (found) => found }),
      ...resultFields(t),
    }),
  });
}
