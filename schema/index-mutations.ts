import { createIndex, deleteRule, dropFields, setRule, updateIndex } from "../resolvers/writes.ts";
import { needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { searchArgs } from "./search-args.ts";

export function addIndexMutations(builder: Builder): void {
  const extensions = needs("manageIndexes");

  builder.mutationFields((t) => ({
    createIndex: t.field({
      type: "Index",
      description: "Creates an empty index.",
      extensions,
      args: {
        name: t.arg.string({ required: true, description: "A name that no index or alias has." }),
        settings: t.arg({ type: "IndexSettingsInput", description: "What is left out takes its default." }),
      },
      resolve: createIndex,
    }),
    updateIndex: t.field({
      type: "Index",
      description: "Changes settings. Searches go on during any rebuild that this causes.",
      extensions,
      args: {
        name: searchArgs.index(t.arg),
        settings: t.arg({
          type: "IndexSettingsInput",
          required: true,
          description: "What is left out keeps its value.",
        }),
      },
      resolve: updateIndex,
    }),
    dropFields: t.field({
      type: "Index",
      description:
        "Takes fields out of the index and the typed schema, until they are declared again. Documents keep their values.",
      extensions,
      args: {
        index: searchArgs.index(t.arg),
        fields: t.arg.stringList({ required: true, description: "Dotted paths. Each takes along what lies under it." }),
      },
      resolve: dropFields,
    }),
    setRule: t.field({
      type: "Index",
      description: "Adds a rule, or replaces the one of its name. The next search follows it.",
      extensions,
      args: {
        index: searchArgs.index(t.arg),
        rule: t.arg({ type: "RuleInput", required: true, description: "The whole rule." }),
      },
      resolve: setRule,
    }),
    deleteRule: t.boolean({
      description: "Deletes a rule. False when there was no such rule.",
      extensions,
      args: { index: searchArgs.index(t.arg), name: t.arg.string({ required: true, description: "The rule's name." }) },
      resolve: deleteRule,
    }),
    deleteIndex: t.boolean({
      description: "Deletes an index and its documents. False when there was no such index.",
      extensions,
      args: { name: searchArgs.index(t.arg) },
      resolve: (_, { name }, { engine }) => engine.deleteIndex(name),
    }),
    clearIndex: t.field({
      type: "WriteResult",
      description: "Deletes every document, and keeps the index with its settings.",
      extensions,
      args: { name: searchArgs.index(t.arg) },
      resolve: (_, { name }, { engine }) => engine.clearIndex(name),
    }),
    optimizeIndex: t.field({
      type: "Index",
      description: "Compacts an index now. No result changes.",
      extensions,
      args: { name: searchArgs.index(t.arg) },
      resolve: (_, { name }, { engine }) => engine.optimizeIndex(name),
    }),
    setAlias: t.field({
      type: "Index",
      description: "Creates an alias or moves it, atomically.",
      extensions,
      args: {
        alias: t.arg.string({ required: true, description: "The other name." }),
        index: t.arg.string({ required: true, description: "The index that it is to stand for." }),
      },
      resolve: (_, { alias, index }, { engine }) => engine.setAlias(alias, index),
    }),
    deleteAlias: t.boolean({
      description: "Deletes an alias, and keeps its index. False when there was no such alias.",
      extensions,
      args: { alias: t.arg.string({ required: true, description: "The alias to delete." }) },
      resolve: (_, { alias }, { engine }) => engine.deleteAlias(alias),
    }),
  }));
}
