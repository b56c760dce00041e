import {
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLError,
  type GraphQLFormattedError,
  GraphQLSchema,
  parse,
} from "graphql";
import { type Context, makeServer, type Server, type SubscribePayload } from "graphql-ws";
import type { GraphQLParams } from "graphql-yoga";
import type { Gate } from "../access/gate.ts";
import type { Quotas } from "../access/quotas.ts";
import type { Failures } from "../failures.ts";
import { mapResults } from "../graphql/map-results.ts";
import type { Outcome } from "../graphql/operations.ts";
import type { Yoga } from "../graphql/yoga.ts";
import { fetchRequestOf } from "../http/fetch-request.ts";
import type { Connection } from "./connection.ts";

export interface ProtocolParts {
  gate: Gate;
  quotas: Quotas;
  yoga: Yoga;
  failures: Failures;
  closing: AbortSignal;
}

type Session = Context<Record<string, unknown> | undefined, Connection>;

/** Dummy arguments for graphql-ws, which only passes them to `execute`. The real outcome goes in `contextValue`. */
const STARTED = { schema: new GraphQLSchema({}), document: parse("{ __typename }") };

/**
 * graphql-ws runs the protocol, and Yoga each operation. Yoga is entered at `getResultForParams`, one step before
 * `getEnveloped`, or a plugin that works in `onParams`, such as an allow-list of operations, would not guard sockets.
 * That happens in `onSubscribe`, the one hook whose errors reach the client without closing its socket.
 */
export function socketProtocol({ gate, quotas, yoga, failures, closing }: ProtocolParts): Server<Connection> {
  async function start(
    session: Session,
    id: string,
    payload: SubscribePayload,
  ): Promise<ExecutionArgs | GraphQLError[]> {
    const { extra: connection, connectionParams } = session;
    const { request: upgrade, authorization = upgrade.headers.authorization, subgraph } = connection;
    const client = await gate.enter(upgrade, authorization);
    closing.throwIfAborted();
    const request = fetchRequestOf(upgrade, { method: "POST", headers: { authorization } });
    const siftql = { client, subgraph, streams: true, isAbandoned: () => !(id in session.subscriptions) };
    const context = { siftql, connectionParams, waitUntil: yoga.waitUntil };
    const outcome = (await yoga.getResultForParams({ params: payload as GraphQLParams, request }, context)) ?? {};
    if (Symbol.asyncIterator in outcome) return { ...STARTED, contextValue: mapResults(outcome, orThrow) };
    return isRefusal(outcome)
      ? outcome.errors.map((error) => failures.present(error))
      : { ...STARTED, contextValue: outcome };
  }

  /** `extensions.http` is Yoga's note of a status. */
  function format(error: unknown): GraphQLFormattedError {
    const { extensions: { http: _, ...extensions } = {}, ...rest } = failures.present(error).toJSON();
    return { ...rest, extensions };
  }

  return makeServer<Record<string, unknown>, Connection>({
    async onConnect({ connectionParams: params, extra: connection }) {
      const given = params?.authorization ?? params?.Authorization;
      if (typeof given === "string") connection.authorization = given;
      try {
        const client = await gate.enter(connection.request, connection.authorization);
        void connection.closed.then(quotas.countSocket(client));
        connection.maxMessageBytes = gate.maxBodyBytes(client.caller);
        return true;
      } catch (error) {
        const { code } = failures.present(error).extensions;
        // A client takes 4403 for a wrong key. Anything else may pass, and is worth another try.
        if (code !== "UNAUTHENTICATED" && code !== "FORBIDDEN") connection.tryLater(String(code));
        return false;
      }
    },
    onSubscribe: (session, id, payload) =>
      session.extra.keepOpenFor(() => start(session, id, payload)).catch((error) => [failures.present(error)]),
    execute: ({ contextValue }) => contextValue as Outcome,
    onNext: (_session, _id, _payload, _args, { errors, ...rest }) => ({ errors: errors?.map(format), ...rest }),
    // graphql-ws wraps what a stream throws in an error of its own.
    onError: (_session, _id, _payload, errors) => errors.map((error) => format(error.originalError ?? error)),
  });
}

function isRefusal(result: ExecutionResult): result is { errors: readonly GraphQLError[] } {
  return !("data" in result) && Boolean(result.errors?.length);
}

/** Yoga reports a stream's failure as its last result. Throwing it makes graphql-ws send an `error` message instead. */
function orThrow(result: ExecutionResult): ExecutionResult {
  if (isRefusal(result)) throw result.errors[0];
  return result;
}
