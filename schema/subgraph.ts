import {
  type ConstDirectiveNode,
  GraphQLObjectType,
  GraphQLSchema,
  isIntrospectionType,
  isSpecifiedScalarType,
  Kind,
  parse,
  parseConstValue,
  print,
  printSchema,
  visit,
} from "graphql";
import { ReferenceLoader, readRepresentation } from "../resolvers/typed/references.ts";
import type { Hit, StoredDocument } from "../src/engine/search-result.ts";
import { needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { documentName, entityKeys, type TypedIndex } from "./typed/naming.ts";
import { branded } from "./typed/relay.ts";

/** Goes before the names of siftql's own types, so that none meets a type of another subgraph. */
const PREFIX = "Siftql";
/** Marks another subgraph's type while the schema is built, since it may share a name with a type not yet prefixed. */
const FOREIGN = "_Foreign_";
/** 2.4 is the first version with subscriptions. */
const LINK = 'extend schema @link(url: "https://specs.apollo.dev/federation/v2.4", import: ["@key"])';
const PROTOCOL = new Set(["_service", "_entities", "_Service", "_Entity", "_Any"]);

interface Key {
  fields: string;
  resolvable?: false;
}

/** Adds Federation 2's `_service` and `_entities`, and each hit's `entity`. */
export function addFederation(builder: Builder, indexes: readonly TypedIndex[], generic: GraphQLSchema): void {
  const service = builder.objectRef<GraphQLSchema>("_Service").implement({
    description: "This subgraph.",
    fields: (t) => ({ sdl: t.string({ description: "Its schema, for composition.", resolve: printSubgraph }) }),
  });
  builder.queryField("_service", (t) =>
    t.field({
      type: service,
      description: "For a supergraph's composition.",
      extensions: needs("read"),
      resolve: (_, __, ___, { schema }) => schema,
    }),
  );
  if (indexes.length > 0) addEntities(builder, indexes);
  for (const index of indexes) addForeignEntity(index, generic);
}

function addEntities(builder: Builder, indexes: readonly TypedIndex[]): void {
  const loader = new ReferenceLoader(indexes.map((index) => [documentName(index), index.name]));
  const keyNames = new Map(indexes.map((index) => [documentName(index), entityKeys(index)]));
  builder.scalarType("_Any", {
    description: "A type's name in `__typename`, and a key.",
    serialize: (value) => value,
    parseValue: (value) => value,
  });
  const entity = builder.unionType("_Entity", {
    description: "A document of any index.",
    types: indexes.map(documentName),
  });
  builder.queryField("_entities", (t) =>
    t.field({
      type: [entity],
      nullable: { list: false, items: true },
      description: "For a supergraph's router. Null for a document that does not exist, or that the key may not see.",
      extensions: needs("read"),
      args: { representations: t.arg({ type: ["_Any"], required: true, description: "The documents to fetch." }) },
      resolve: (_, { representations }, context) =>
        representations.map(async (representation): Promise<StoredDocument | undefined> => {
          const reference = readRepresentation(representation, keyNames);
          return branded(await loader.load(reference, context), reference.type);
        }),
    }),
  );
}

/** Adds `entity` to an index's hits, unless an index or the user already has a type of that name in this subgraph. */
function addForeignEntity({ builder, prefix, settings: { entity } }: TypedIndex, generic: GraphQLSchema): void {
  const { configStore } = builder;
  if (entity === undefined || (configStore.hasImplementation(entity) && !generic.getType(entity))) return;
  const name = `${FOREIGN}${entity}` as const;
  if (!configStore.hasImplementation(name)) {
    builder.objectType(name, {
      extensions: { keys: [{ fields: "id", resolvable: false }] satisfies Key[] },
      fields: (t) => ({ id: t.expose("id", { type: "ExactID" }) }),
    });
  }
  builder.objectField(`${prefix}Hit`, "entity", (t) =>
    t.field({
      type: name,
      nullable: true,
      description: `The ${entity} of another subgraph that has this document's id.`,
      resolve: (hit: Hit) => hit.document,
    }),
  );
}

/** Leaves out the generic queries and every mutation, and with them the types that only they use. */
export function asSubgraph(schema: GraphQLSchema, generic: GraphQLSchema): GraphQLSchema {
  const [query, subscription] = [schema.getQueryType(), schema.getSubscriptionType()].map((root) => {
    if (!root) return undefined;
    const dropped = (generic.getType(root.name) as GraphQLObjectType).getFields();
    const kept = Object.entries(root.toConfig().fields).filter(([name]) => !(name in dropped));
    return kept.length > 0 ? new GraphQLObjectType({ name: root.name, fields: Object.fromEntries(kept) }) : undefined;
  });
  const taken = new Set(Object.keys(schema.getTypeMap()));
  for (const type of Object.values(schema.getTypeMap())) {
    if (type.name.startsWith(FOREIGN)) type.name = type.name.slice(FOREIGN.length);
    else if (generic.getType(type.name) && !isSpecifiedScalarType(type) && !isIntrospectionType(type)) {
      // An index named "siftql" has a SiftqlHit of its own.
      type.name = taken.has(PREFIX + type.name) ? `${PREFIX}_${type.name}` : PREFIX + type.name;
    }
  }
  const types = Object.values(schema.getTypeMap()).filter(({ extensions }) => extensions.keys);
  return new GraphQLSchema({ query, subscription, types });
}

/** The SDL that composition reads: with `@key`, and without the fields and types of the protocol itself. */
export function printSubgraph(schema: GraphQLSchema): string {
  const document = visit(parse(printSchema(schema), { noLocation: true }), {
    FieldDefinition: ({ name }) => (PROTOCOL.has(name.value) ? null : false),
    // Apollo's composition does not know @oneOf. The subgraph still enforces it.
    InputObjectTypeDefinition: (node) => ({ ...node, directives: [] }),
    ScalarTypeDefinition: ({ name }) => (PROTOCOL.has(name.value) ? null : false),
    UnionTypeDefinition: ({ name }) => (PROTOCOL.has(name.value) ? null : false),
    ObjectTypeDefinition: {
      leave(node) {
        if (PROTOCOL.has(node.name.value) || node.fields?.length === 0) return null;
        const keys = (schema.getType(node.name.value)?.extensions.keys ?? []) as Key[];
        return { ...node, directives: keys.map(keyDirective) };
      },
    },
  });
  return `${LINK}\n\n${print(document)}`;
}

function keyDirective(key: Key): ConstDirectiveNode {
  return {
    kind: Kind.DIRECTIVE,
    name: { kind: Kind.NAME, value: "key" },
    arguments: Object.entries(key).map(([name, value]) => ({
      kind: Kind.ARGUMENT,
      name: { kind: Kind.NAME, value: name },
      value: parseConstValue(JSON.stringify(value)),
    })),
  };
}
