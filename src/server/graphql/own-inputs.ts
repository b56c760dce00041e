import {
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  isInputObjectType,
  type OperationDefinitionNode,
  typeFromAST,
} from "graphql";
import { isJsonObject } from "../../core/json.ts";

export type Variables = Readonly<Record<string, unknown>>;

/** The variables that the operation declares, of those that were sent, fit for graphql-js to read. */
export function ownVariables(schema: GraphQLSchema, operation: OperationDefinitionNode, sent: Variables): Variables {
  const own: Record<string, unknown> = Object.create(null);
  for (const { variable, type } of operation.variableDefinitions ?? []) {
    const name = variable.name.value;
    if (Object.hasOwn(sent, name)) own[name] = withOwnInputs(sent[name], typeFromAST(schema, type));
  }
  return own;
}

/**
 * A value with its input objects copied to have no prototype. graphql-js reads their fields through the prototype, so
 * for an index with a field named `constructor` or `toString`, every `where` would seem to give one.
 */
function withOwnInputs(value: unknown, type: GraphQLType | undefined): unknown {
  const named = typeof value === "object" ? getNamedType(type) : undefined;
  if (!isInputObjectType(named)) return value;
  if (Array.isArray(value)) return value.map((item) => withOwnInputs(item, named));
  if (!isJsonObject(value)) return value;
  const fields = named.getFields();
  const copy = Object.create(null);
  let unknown = 0;
  for (const name of Object.keys(value)) {
    // One unknown field is enough to be refused for, and graphql-js prints the whole object for each.
    if (fields[name] || unknown++ === 0) copy[name] = withOwnInputs(value[name], fields[name]?.type);
  }
  return copy;
}
