import type { ServerResponse } from "node:http";
import { type DocumentNode, execute, type GraphQLSchema } from "graphql";
import type { GraphQLParams } from "graphql-yoga";
import { isJsonObject } from "../../core/json.ts";
import { validateBriefly } from "../graphql/documents.ts";
import { type Call, type OperationArgs, operationOf } from "../graphql/operations.ts";
import { stringify } from "../graphql/stringify.ts";
import type { GraphqlParts } from "../graphql/yoga.ts";
import { JSON_TYPE, sendFresh } from "../http/send.ts";

/** An Accept header that begins with JSON, for which content negotiation has only one outcome. */
const PREFERS_JSON = /^(?:(application\/graphql-response\+json)|application\/json|\*\/\*)(?:,|$)/;
const GRAPHQL_RESPONSE_TYPE = "application/graphql-response+json; charset=utf-8";

/**
 * Answers a valid query or mutation that wants JSON as Yoga would, without the Fetch objects and hooks that cost as much as a
 * short search. It is used only when no plugin could tell the difference.
 */
export class Shortcut {
  readonly #parts: GraphqlParts;
  readonly #validFor = new WeakMap<DocumentNode, WeakSet<GraphQLSchema>>();

  constructor(parts: GraphqlParts) {
    this.#parts = parts;
  }

  /** False leaves the request to Yoga, and no resolver has then run. */
  async answer(response: ServerResponse, call: Call, search: string, body: string | undefined): Promise<boolean> {
    const { operations, failures } = this.#parts;
    const wanted = PREFERS_JSON.exec(response.req.headers.accept ?? "*/*");
    const args = wanted && (await this.#prepare(call, search, body).catch(() => undefined));
    if (!args) return false;
    const result = await operations.execute(call, args, execute);
    if (!("data" in result)) return false;
    result.errors &&= result.errors.map((error) => failures.present(error));
    sendFresh(response, wanted[1] ? GRAPHQL_RESPONSE_TYPE : JSON_TYPE, stringify(result));
    return true;
  }

  async #prepare(call: Call, search: string, body: string | undefined): Promise<OperationArgs | undefined> {
    const { operations, documents, persisted } = this.#parts;
    const params: GraphQLParams = body === undefined ? paramsOfUrl(search) : JSON.parse(body);
    const { variables, extensions, operationName } = params;
    const query = persisted.textOf(params);
    if (typeof query !== "string" || !isJsonObject(variables ?? {}) || !isJsonObject(extensions ?? {})) return;
    const document = documents.parse(query);
    const { operation } = operationOf(document, operationName);
    if (operation === "subscription" || (operation === "mutation" && body === undefined)) return;
    const schema = await operations.schemaFor(call, { query, variables });
    if (!this.#isValid(schema, document)) return;
    const contextValue = operations.contextFor(call, params);
    return { schema, document, operationName, variableValues: variables, contextValue };
  }

  #isValid(schema: GraphQLSchema, document: DocumentNode): boolean {
    const schemas = this.#validFor.get(document) ?? new WeakSet();
    if (schemas.has(schema)) return true;
    if (validateBriefly(schema, document).length > 0) return false;
    this.#validFor.set(document, schemas.add(schema));
    return true;
  }
}

function paramsOfUrl(search: string): GraphQLParams {
  const given = new URLSearchParams(search);
  return {
    query: given.get("query") || undefined,
    operationName: given.get("operationName") || undefined,
    variables: JSON.parse(given.get("variables") || "null"),
    extensions: JSON.parse(given.get("extensions") || "null"),
  };
}
