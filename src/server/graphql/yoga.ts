import { type ExecutionResult, execute, GraphQLError, type GraphQLSchema, subscribe } from "graphql";
import { createYoga, type GraphQLParams, type Plugin, type YogaServerInstance } from "graphql-yoga";
import { isJsonObject } from "../../core/json.ts";
import type { Failures } from "../failures.ts";
import { HttpError, methodNotAllowed, statusOf } from "../http/status.ts";
import type { GatewayOptions } from "../options.ts";
import { type Documents, validateBriefly } from "./documents.ts";
import { mapResults } from "./map-results.ts";
import { type Call, type OperationArgs, type Operations, operationOf } from "./operations.ts";
import type { PersistedQueries } from "./persisted-queries.ts";
import { stringify } from "./stringify.ts";

export interface GraphqlParts {
  operations: Operations;
  documents: Documents;
  persisted: PersistedQueries;
  failures: Failures;
}

/** What a transport gives Yoga with each operation. */
export interface ServerContext {
  siftql: Call & {
    /** Whether the transport can carry a subscription. */
    streams: boolean;
    /** Set once a subscription is asked for. */
    subscribed?: boolean;
    /** As the client sent it, before any plugin. */
    query?: string;
    schema?: GraphQLSchema;
  };
}

export type Yoga = YogaServerInstance<ServerContext, object>;
type OwnPlugin = Plugin<ServerContext, ServerContext>;

/** `Documents` keeps what was parsed, within a limit in bytes. */
const NO_CACHE = { get: () => undefined, set: () => {} };

/**
 * Every operation on every transport can run through this. The user's plugins lie between siftql's, so that they
 * see the caller's context and errors as they were thrown, and whatever they replace is still held to the limits.
 */
export function createGraphql(parts: GraphqlParts, plugins: GatewayOptions["plugins"] = [], verbatim = false): Yoga {
  return createYoga<ServerContext>({
    plugins: [
      useCallerSchema(parts),
      useGraphqlJs(),
      ...plugins,
      useParams(parts),
      useLimits(parts),
      useResults(parts, verbatim),
    ],
    graphqlEndpoint: "/(graphql|subgraph)",
    maskedErrors: { maskError: (error) => parts.failures.present(error) },
    parserAndValidationCache: { documentCache: NO_CACHE, errorCache: NO_CACHE },
    // Node's own streams read one event ahead at most; Yoga's stand-ins read many.
    fetchAPI: { Request, Response, Headers, ReadableStream, TextEncoder },
    // The router does these for every route alike.
    cors: false,
    maxRequestBodySize: false,
    logging: false,
    graphiql: false,
    landingPage: false,
    multipart: false,
  });
}

function useCallerSchema({ operations }: GraphqlParts): OwnPlugin {
  let current: GraphQLSchema | undefined;
  return {
    onParams({ params, context }) {
      context.siftql.query = params?.query;
      Object.assign(context, operations.contextFor(context.siftql, params ?? {}));
    },
    onEnveloped({ context, setSchema }) {
      const schema = context?.siftql?.schema;
      // Setting the same one again would undo what a plugin has made of it.
      if (schema && schema !== current) setSchema(schema);
      current = schema ?? current;
    },
  };
}

function useGraphqlJs(): OwnPlugin {
  return {
    onValidate: ({ setValidationFn }) => setValidationFn(validateBriefly),
    onExecute: ({ setExecuteFn }) => setExecuteFn(execute),
    onSubscribe: ({ setSubscribeFn }) => setSubscribeFn(subscribe),
  };
}

/** Finds a persisted query, and drops the properties that GraphQL over HTTP tells a server to ignore. */
function useParams({ operations, persisted }: GraphqlParts): OwnPlugin {
  return {
    onRequestParse({ requestParser: parse, setRequestParser }) {
      if (!parse) return;
      setRequestParser(async (request) => {
        try {
          return await parse(request);
        } catch (error) {
          throw error instanceof SyntaxError ? badRequest("`variables` and `extensions` must be JSON.") : error;
        }
      });
    },
    onParams({ params, context: { siftql }, setParams, paramsHandler, setParamsHandler }) {
      if (!isJsonObject(params as unknown)) return;
      const { variables, extensions, operationName } = params;
      // A plugin that has found the text has persisted queries of its own.
      const query = params.query === siftql.query ? persisted.textOf(params) : params.query;
      if (query == null) throw badRequest("The request has no `query`.");
      setParams({ query, variables, extensions, operationName: operationName === "" ? undefined : operationName });
      setParamsHandler(async (payload) => {
        siftql.schema = await operations.schemaFor(siftql, payload.params);
        return paramsHandler(payload);
      });
    },
  };
}

function useLimits({ operations, documents }: GraphqlParts): OwnPlugin {
  return {
    onParse({ parseFn, setParseFn, context }) {
      setParseFn((source) => documents.parse(typeof source === "string" ? source : source.body, parseFn));
      return ({ result }) => {
        if (!result || result instanceof Error || !context.siftql) return;
        const { operation } = operationOf(result, (context.params as GraphQLParams).operationName);
        if (operation === "mutation" && context.request.method !== "POST") {
          throw methodNotAllowed("Send a mutation with POST.", "POST");
        }
      };
    },
    onExecute({ context: { siftql }, executeFn, setExecuteFn }) {
      setExecuteFn((args) => operations.execute(siftql, args as OperationArgs, executeFn));
    },
    onSubscribe({ context: { siftql }, subscribeFn, setSubscribeFn }) {
      if (!siftql.streams) {
        throw new HttpError(406, "BAD_USER_INPUT", "A subscription needs `Accept: text/event-stream`, or a WebSocket.");
      }
      siftql.subscribed = true;
      setSubscribeFn((args) => operations.subscribe(siftql, args as OperationArgs, subscribeFn));
    },
  };
}

/** Gives each result over HTTP its status and its text. */
function useResults({ failures }: GraphqlParts, verbatim: boolean): OwnPlugin {
  /** With `spec`, a client that accepts only application/json gets a 200, as GraphQL over HTTP asks. */
  function withStatus(error: GraphQLError): GraphQLError {
    const cause = failures.causeOf(error);
    const { status, headers } = statusOf(cause, error);
    const isMalformed = cause instanceof GraphQLError && cause.extensions.code === "BAD_REQUEST";
    error.extensions.http ??= { status, headers, spec: !(cause instanceof HttpError || isMalformed) && status < 500 };
    return error;
  }

  function presented(result: ExecutionResult): ExecutionResult {
    const errors = result.errors?.map((error) => failures.present(error));
    const shown = errors ? { ...result, errors: "data" in result ? errors : errors.map(withStatus) } : result;
    return verbatim ? Object.assign(shown, { stringify: oneLine }) : shown;
  }

  return {
    onResultProcess({ result, setResult }) {
      if (Array.isArray(result)) return;
      setResult(Symbol.asyncIterator in result ? mapResults(result, presented) : presented(result));
    },
  };
}

/** A stored document may hold line breaks between its tokens, and one would end an event's data. */
function oneLine(result: ExecutionResult): string {
  return stringify(result).replace(/[\r\n]/g, "");
}

function badRequest(message: string): HttpError {
  return new HttpError(400, "BAD_USER_INPUT", message);
}
