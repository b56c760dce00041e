import type { GraphQLSchema } from "graphql";
import type { IndexInfo } from "../src/engine/index-info.ts";
import { enforceAccess } from "./access.ts";
import { addAssist } from "./assist.ts";
import { type Builder, createBuilder } from "./builder.ts";
import { addChanges } from "./changes.ts";
import { addDocuments } from "./documents.ts";
import { addEnums } from "./enums.ts";
import { type Extend, Extension } from "./extension.ts";
import { addFacetTypes } from "./facets.ts";
import { addFilterTypes } from "./filter.ts";
import { addGeoTypes } from "./geo.ts";
import { addHitTypes } from "./hits.ts";
import { addIndexMutations } from "./index-mutations.ts";
import { addIndexes } from "./indexes.ts";
import { addInsightTypes } from "./insight.ts";
import { addKeys } from "./keys.ts";
import { addScalars, withExactIds } from "./scalars.ts";
import { addSearch } from "./search.ts";
import { addSearchInputs } from "./search-args.ts";
import { addSettingsTypes } from "./settings.ts";
import { addFederation, asSubgraph } from "./subgraph.ts";
import { addSubscriptions } from "./subscriptions.ts";
import { addTypedIndexes } from "./typed/indexes.ts";
import { addWrites } from "./writes.ts";

const GENERIC_API = [
  addSearch,
  addSearchInputs,
  addFilterTypes,
  addFacetTypes,
  addHitTypes,
  addAssist,
  addDocuments,
  addIndexes,
  addInsightTypes,
  addSettingsTypes,
  addWrites,
  addIndexMutations,
  addChanges,
  addSubscriptions,
  addKeys,
  addGeoTypes,
  addEnums,
  addScalars,
];

export interface BuildOptions {
  /** Only the typed API, as a Federation 2 subgraph. */
  subgraph?: boolean;
  extension?: Extension;
}

/** The generic API, and the typed one of these indexes and their aliases. */
export function buildSchema(indexes: readonly IndexInfo[], { subgraph, extension }: BuildOptions = {}): GraphQLSchema {
  const builder = genericBuilder();
  const typed = addTypedIndexes(builder, indexes, extension);
  extension?.addTo(builder);
  if (subgraph) addFederation(builder, typed, genericSchema());

  const schema = withExactIds(builder.toSchema({ sortSchema: false }));
  extension?.declareAccess(schema);
  enforceAccess(schema);
  return subgraph ? asSubgraph(schema, genericSchema()) : schema;
}

/** Throws whatever Pothos finds wrong with the user's additions. */
export function prepareExtension(extend: Extend): Extension {
  const emptyBuilder = (): Builder => {
    const builder = genericBuilder();
    addTypedIndexes(builder, []);
    return builder;
  };
  return new Extension(extend, emptyBuilder, genericSchema());
}

function genericBuilder(): Builder {
  const builder = createBuilder();
  for (const add of GENERIC_API) add(builder);
  return builder;
}

let generic: GraphQLSchema | undefined;

function genericSchema(): GraphQLSchema {
  generic ??= buildSchema([]);
  return generic;
}
