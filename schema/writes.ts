import { indexOf } from "../resolvers/indexes.ts";
import * as writes from "../resolvers/writes.ts";
import { needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { searchArgs } from "./search-args.ts";

export function addWrites(builder: Builder): void {
  const extensions = needs("write");

  builder.mutationFields((t) => ({
    upsertDocuments: t.field({
      type: "WriteResult",
      description: "Adds or replaces documents. Creates the index when it is missing.",
      extensions,
      args: {
        index: searchArgs.index(t.arg),
        documents: t.arg({ type: ["JSON"], required: true, description: "JSON objects." }),
      },
      resolve: writes.upsertDocuments,
    }),
    patchDocuments: t.field({
      type: "WriteResult",
      description: "Applies each as a JSON Merge Patch (RFC 7396) to the document with its id, which must exist.",
      extensions,
      args: {
        index: searchArgs.index(t.arg),
        documents: t.arg({ type: ["JSON"], required: true, description: "The patches. A null removes its key." }),
        skipMissing: t.arg.boolean({
          defaultValue: false,
          description: "Lists an unknown id in `skipped`, and applies the rest.",
        }),
      },
      resolve: writes.patchDocuments,
    }),
    deleteDocuments: t.field({
      type: "WriteResult",
      description: "Takes either ids or a filter.",
      extensions,
      args: {
        index: searchArgs.index(t.arg),
        ids: t.arg({ type: ["ExactID"], description: "The documents to delete." }),
        filter: t.arg({ type: "Filter", description: "Deletes every document that passes this." }),
      },
      resolve: writes.deleteDocuments,
    }),
    transact: t.field({
      type: ["WriteResult"],
      description: "Writes to any indexes, all or none.",
      extensions,
      args: { writes: t.arg({ type: ["Write"], required: true, description: "Applied in this order." }) },
      resolve: writes.transact,
    }),
  }));

  builder.inputType("Write", {
    description: "Exactly one of upsert, patch and delete.",
    fields: (t) => ({
      index: t.string({ required: true, description: "The name or an alias of an index." }),
      upsert: t.field({ type: ["JSON"], description: "Documents to add or replace." }),
      patch: t.field({ type: ["JSON"], description: "JSON Merge Patches, each with its document's id." }),
      delete: t.field({ type: ["ExactID"], description: "The ids of documents to delete." }),
    }),
  });

  builder.objectType("WriteResult", {
    description: "What a write did.",
    fields: (t) => ({
      index: t.field({ type: "Index", description: "The index, as it is after the write.", resolve: indexOf }),
      count: t.exposeInt("count", { description: "How many documents were written or deleted." }),
      ids: t.expose("ids", { type: ["ExactID"], description: "Their ids." }),
      skipped: t.expose("skipped", {
        type: ["ExactID"],
        description: "With `skipMissing`, the ids that no document had.",
      }),
      cursor: t.exposeString("cursor", { description: "The place of this write's last change in the change log." }),
      warnings: t.exposeStringList("warnings", {
        description: "What was stored, but perhaps not as meant. Also sent as `extensions.warnings`.",
      }),
    }),
  });
}
