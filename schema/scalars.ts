import {
  assertScalarType,
  GraphQLError,
  GraphQLID,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isListType,
  isNonNullType,
  Kind,
  print,
  type ValueNode,
} from "graphql";
import type { Scalar } from "../src/core/json.ts";
import { dateOf } from "../src/query/scales.ts";
import type { Builder } from "./builder.ts";

type Variables = Readonly<Record<string, unknown>> | null | undefined;

export function addScalars(builder: Builder): void {
  builder.scalarType("ExactID", {
    description: GraphQLID.description ?? undefined,
    serialize: GraphQLID.serialize,
    parseValue: (value) => GraphQLID.parseValue(typeof value === "number" ? exact(value) : value),
    parseLiteral(node) {
      if (node.kind === Kind.INT) exact(Number(node.value));
      return GraphQLID.parseLiteral(node);
    },
  });

  builder.scalarType("JSON", {
    description: "Any JSON value.",
    serialize: (value) => value,
    // GraphQL itself deals with a null at the top, before either of these is called.
    parseValue: (value) => value as Scalar | object,
    parseLiteral: (node, variables) => jsonOf(node, variables) as Scalar | object,
  });

  builder.scalarType("DateTime", {
    description: "An ISO 8601 date, or a date and time: `2024-05-17`, `2024-05-17T09:30:00Z`. With no zone it is UTC.",
    serialize: (value) => (value instanceof Date ? value.toISOString() : value),
    parseValue: dateText,
    parseLiteral: (node) => dateText(node.kind === Kind.STRING ? node.value : undefined),
  });

  builder.scalarType("FilterValue", {
    description: "A string, a number or a boolean.",
    serialize: (value) => value,
    parseValue: filterValue,
    parseLiteral(node) {
      // Such a number was imported as text, to keep its digits.
      if (node.kind === Kind.INT && !Number.isSafeInteger(Number(node.value))) return node.value;
      return filterValue(node.kind === Kind.ENUM ? undefined : jsonOf(node, undefined));
    },
  });
}

/** Puts ExactID in the place of ID, which Pothos does not let a schema define. The built-in one rounds in silence. */
export function withExactIds(schema: GraphQLSchema): GraphQLSchema {
  const id = assertScalarType(schema.getType("ExactID"));
  id.name = "ID";
  const config = schema.toConfig();
  // A user's own fields have the built-in one, and a schema cannot hold both.
  for (const member of config.types.flatMap(typedMembers)) {
    if (getNamedType(member.type) === GraphQLID) member.type = rewrapped(member.type, id);
  }
  // A stand-in that no field refers to would only give away the name of an index.
  const types = config.types.filter((type) => type !== GraphQLID && !type.extensions.standIn);
  return new GraphQLSchema({ ...config, types });
}

function typedMembers(type: GraphQLNamedType): { type: GraphQLType }[] {
  if (!("getFields" in type)) return [];
  return Object.values(type.getFields()).flatMap((field) => [field, ...(field.args ?? [])]);
}

function rewrapped(type: GraphQLType, inner: GraphQLNamedType): GraphQLType {
  if (isListType(type)) return new GraphQLList(rewrapped(type.ofType, inner));
  return isNonNullType(type) ? new GraphQLNonNull(rewrapped(type.ofType, inner)) : inner;
}

function exact(id: number): number {
  if (Math.abs(id) <= Number.MAX_SAFE_INTEGER) return id;
  throw refusal("An integer past 2^53 loses digits as a number, so it cannot be an id. Quote it, as a string.");
}

function dateText(value: unknown): string {
  if (typeof value === "string" && !Number.isNaN(dateOf(value))) return value;
  throw refusal('A DateTime is an ISO 8601 string, like "2024-05-17" or "2024-05-17T09:30:00Z".');
}

function filterValue(value: unknown): Scalar {
  if (typeof value === "string" || typeof value === "number" || typeof value === "boolean") return value;
  throw refusal("A FilterValue is a string, a number or a boolean.");
}

/** A variable that was not given leaves its key out, as it would in an input object. */
function jsonOf(node: ValueNode, variables: Variables): unknown {
  switch (node.kind) {
    case Kind.NULL:
      return null;
    case Kind.INT:
    case Kind.FLOAT:
      if (!Number.isFinite(Number(node.value))) throw refusal(`${print(node)} is too large for a JSON number.`);
      return Number(node.value);
    case Kind.LIST:
      return node.values.map((item) => jsonOf(item, variables) ?? null);
    case Kind.OBJECT: {
      const entries = node.fields.map((field) => [field.name.value, jsonOf(field.value, variables)]);
      // Unlike an assignment, this makes `__proto__` a key like any other.
      return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
    }
    case Kind.VARIABLE:
      return variables && Object.hasOwn(variables, node.name.value) ? variables[node.name.value] : undefined;
    default:
      return node.value;
  }
}

function refusal(message: string): GraphQLError {
  return new GraphQLError(message, { extensions: { code: "BAD_USER_INPUT" } });
}
