import * as indexes from "../resolvers/indexes.ts";
import { needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { FieldType, FollowMode, Match } from "./enums.ts";
import { searchArgs } from "./search-args.ts";

export function addIndexes(builder: Builder): void {
  const anyReader = needs("read");
  const wholeIndex = needs("readWholeIndex");

  builder.queryFields((t) => ({
    indexes: t.field({
      type: ["Index"],
      description: "The indexes that the caller may read, by name.",
      extensions: anyReader,
      resolve: (_root, _args, { loaders }) => loaders.indexes(),
    }),
    index: t.field({
      type: "Index",
      nullable: true,
      description: "One index. Null when there is none.",
      extensions: anyReader,
      args: { name: searchArgs.index(t.arg) },
      resolve: indexes.index,
    }),
  }));

  builder.objectType("Index", {
    description: "A collection of documents that are searched together.",
    fields: (t) => ({
      id: t.expose("id", { type: "ExactID", description: "Never reused.", extensions: anyReader }),
      name: t.exposeString("name", { description: "Its own name.", extensions: anyReader }),
      aliases: t.exposeStringList("aliases", { description: "Its other names.", extensions: anyReader }),
      documentCount: t.int({
        description: "How many of its documents the caller may read.",
        extensions: anyReader,
        resolve: ({ name }, _, { loaders }) => loaders.documentCount(name),
      }),
      createdAt: t.expose("createdAt", { type: "DateTime", description: "When it was made.", extensions: anyReader }),
      updatedAt: t.expose("updatedAt", { type: "DateTime", description: "When it changed.", extensions: anyReader }),
      settings: t.field({
        type: "IndexSettings",
        nullable: true,
        description: "How it reads documents and queries.",
        extensions: wholeIndex,
        resolve: indexes.settings,
      }),
      config: t.string({
        nullable: true,
        description: "Its settings and aliases as YAML that `siftql apply` reads, without the defaults.",
        extensions: wholeIndex,
        resolve: indexes.config,
      }),
      match: t.field({
        type: Match,
        nullable: true,
        description: "The match mode that it has chosen for searches that name none. Null leaves them AUTO.",
        extensions: anyReader,
        resolve: ({ settings }) => settings.match,
      }),
      fields: t.field({
        type: ["Field"],
        description: "Every field seen or declared.",
        extensions: anyReader,
        resolve: indexes.fields,
      }),
      stats: t.field({
        type: "IndexStats",
        nullable: true,
        description: "Its sizes.",
        extensions: wholeIndex,
        resolve: ({ name }, _, { loaders }) => loaders.stats(name),
      }),
      embeddingStatus: t.field({
        type: "EmbeddingStatus",
        nullable: true,
        description: "How many documents have their vectors. Null while embeddings are off.",
        extensions: wholeIndex,
        resolve: ({ name }, _, { engine }) => engine.embeddingStatus(name),
      }),
      terms: t.field({
        type: ["Term"],
        nullable: true,
        description: "The vocabulary, most frequent first.",
        extensions: wholeIndex,
        args: {
          prefix: t.arg.string({ description: "Only terms that start like this." }),
          field: t.arg.string({ description: "Only terms of this field." }),
          limit: searchArgs.limit(t.arg, 20),
        },
        resolve: indexes.terms,
      }),
      analyze: t.field({
        type: ["Token"],
        description: "The words that this index would make of a text.",
        extensions: anyReader,
        args: {
          text: t.arg.string({ required: true, description: "The text to split." }),
          field: t.arg.string({ description: "Reads it as a value of this field." }),
          language: t.arg.string({ description: "Reads it in this language, not the index's own." }),
        },
        resolve: indexes.analyze,
      }),
      analytics: t.field({
        type: "Analytics",
        nullable: true,
        description: "What was searched for while the `analytics` setting was on.",
        extensions: needs("readAnalytics"),
        args: {
          since: t.arg({ type: "DateTime", description: "Only searches from this time on." }),
          limit: t.arg.int({ defaultValue: 20, description: "How many queries each list holds at most." }),
        },
        resolve: indexes.analytics,
      }),
      following: t.field({
        type: "FollowedTable",
        nullable: true,
        description: "The table that it is kept equal to. Null when there is none.",
        extensions: needs("manageIndexes"),
        resolve: indexes.following,
      }),
    }),
  });

  builder.objectType("FollowedTable", {
    description: "A table or view of an application's database, and how well its index keeps up.",
    fields: (t) => ({
      source: t.exposeString("source", { description: "The SQLite file, or the Postgres URL without credentials." }),
      table: t.exposeString("table", { description: "Its name." }),
      include: t.exposeStringList("include", { description: "The paths to the related rows that are nested." }),
      mode: t.expose("mode", { type: FollowMode, description: "How its changes are found." }),
      lagSeconds: t.exposeFloat("lagSeconds", {
        description: "How far the index is behind: 0 under two seconds. It grows while no follower runs.",
      }),
      retainedWalBytes: t.exposeFloat("retainedWalBytes", {
        description: "The WAL that Postgres keeps for the index, as its follower last saw.",
      }),
      error: t.exposeString("error", { nullable: true, description: "Why following stands still, if it does." }),
    }),
  });

  builder.objectType("EmbeddingStatus", {
    description: "During a change of model, it describes the new one.",
    fields: (t) => ({
      model: t.exposeString("model", { nullable: true, description: "Null when documents bring their own vectors." }),
      dimensions: t.exposeInt("dimensions", {
        nullable: true,
        description: "The length of a vector, once there is one.",
      }),
      embedded: t.exposeInt("embedded", { description: "How many documents have vectors." }),
      pending: t.exposeInt("pending", { description: "How many wait for them." }),
      error: t.exposeString("error", { nullable: true, description: "Why embedding fails, while it does." }),
    }),
  });

  builder.objectType("Field", {
    description: "A path at which an index's documents hold values.",
    fields: (t) => ({
      name: t.exposeString("name", { description: "The dotted path." }),
      type: t.expose("type", { type: FieldType, description: "Declared, or set by the first write that held it." }),
      list: t.exposeBoolean("list", { description: "Whether it is a list, or lies in one." }),
      searchable: t.exposeBoolean("searchable", { description: "Whether a query's words are looked for in it." }),
      indexed: t.boolean({
        description: "False when it is only stored and returned.",
        resolve: (field) => !field.storedOnly,
      }),
      returned: t.exposeBoolean("returned", { description: "Whether results, highlights and facets show it." }),
      weight: t.exposeFloat("weight", { description: "How much a match in it counts." }),
      tokens: t.float({
        nullable: true,
        description: "How many words it holds, in all documents.",
        extensions: wholeIndex,
        resolve: indexes.fieldTokens,
      }),
    }),
  });
}
