import { document } from "../../resolvers/documents.ts";
import { liveSearch } from "../../resolvers/live/live-search.ts";
import { search } from "../../resolvers/search.ts";
import { fieldTree, pruned } from "../../resolvers/typed/field-tree.ts";
import { genericArgs } from "../../resolvers/typed/request.ts";
import { findField } from "../../src/engine/fields/lookup.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { namesOf, typedName } from "../../src/engine/names.ts";
import { checkCount } from "../../src/engine/prepare/numbers.ts";
import { needs } from "../access.ts";
import type { Args, Builder } from "../builder.ts";
import type { Extension } from "../extension.ts";
import { searchArgs } from "../search-args.ts";
import { addNumberFacet } from "./facets.ts";
import { type TypedIndex, unlessExtended } from "./naming.ts";
import { orderByType } from "./order-by.ts";
import { addNode, connectionType } from "./relay.ts";
import { resultTypes } from "./results.ts";
import { addValueFilters, whereType } from "./where.ts";

/** Gives each index and each alias its own types and root fields. */
export function addTypedIndexes(builder: Builder, infos: readonly IndexInfo[], extension?: Extension): TypedIndex[] {
  const indexes = infos
    .flatMap((info): (TypedIndex & { info: IndexInfo })[] => {
      const stored = fieldTree(info);
      const root = pruned(stored, ({ storedOnly }) => !storedOnly);
      const shared = { builder, extension, root, stored, settings: info.settings, info };
      return namesOf(info).map((name) => ({ ...shared, name, prefix: typedName(name), relations: [] }));
    })
    .filter(({ prefix }) => !extension?.takesPrefix(prefix));
  relate(indexes);
  addValueFilters(builder);
  addNumberFacet(builder);
  addNode(builder, indexes);
  for (const index of indexes) addRootFields(index);
  return indexes;
}

function relate(indexes: readonly (TypedIndex & { info: IndexInfo })[]): void {
  const byName = new Map(indexes.map((index) => [index.name, index]));
  for (const index of indexes) {
    index.relations = index.settings.relations.flatMap((relation) => {
      const target = byName.get(relation.index);
      return target ? { ...relation, target, list: findField(index.info, relation.field)?.list === true } : [];
    });
    index.root.related = new Map(index.relations.map(({ name, target }) => [name, target.root]));
  }
}

function addRootFields(index: TypedIndex): void {
  const { builder, name, prefix, root } = index;
  const types = resultTypes(index);
  const connection = connectionType(index, types);
  const where = whereType(index);
  const orderBy = orderByType(index);
  const args = (arg: Args) => ({
    query: searchArgs.query(arg),
    where: arg({ type: where, description: "Only documents that pass this." }),
    orderBy: arg({ type: [orderBy], description: "The order; each key settles the ties of the one before it." }),
  });

  builder.queryFields((t) =>
    unlessExtended(index, "Query", {
      [`search${prefix}`]: t.field({
        type: types.results,
        description: `Searches the index "${name}".`,
        extensions: needs("read"),
        args: {
          ...args(t.arg),
          ...searchArgs.page(t.arg),
          after: searchArgs.after(t.arg),
          options: searchArgs.options(t.arg),
        },
        resolve: (_, typed, context) => search(_, genericArgs(name, root, typed), context),
      }),
      [`get${prefix}`]: t.field({
        type: types.document,
        nullable: true,
        description: `One document of the index "${name}". Null when there is none with this id.`,
        extensions: needs("read"),
        args: { id: t.arg({ type: "ExactID", required: true, description: "The document's id." }) },
        resolve: (_, { id }, context) => document(_, { index: name, id }, context),
      }),
      [`page${prefix}`]: t.field({
        type: connection,
        description: `Searches the index "${name}", for Relay.`,
        extensions: needs("read"),
        args: {
          ...args(t.arg),
          first: searchArgs.limit(t.arg, 20),
          after: searchArgs.after(t.arg),
          options: searchArgs.options(t.arg),
        },
        resolve(_, { first, ...typed }, context) {
          const limit = first && checkCount(first, "first", context.engine.limits.maxLimit);
          return search(_, genericArgs(name, root, { ...typed, limit }), context);
        },
      }),
    }),
  );
  builder.subscriptionFields((t) =>
    unlessExtended(index, "Subscription", {
      [`watch${prefix}`]: t.field({
        type: types.results,
        description: `A search of the index "${name}" now, and again whenever a write changes what was selected.`,
        extensions: { ...needs("read"), live: true },
        args: { ...args(t.arg), ...searchArgs.page(t.arg), options: searchArgs.options(t.arg) },
        subscribe: (_, typed, context) => liveSearch(_, genericArgs(name, root, typed), context),
        resolve: (found) => found,
      }),
    }),
  );
}
