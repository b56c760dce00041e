import {
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  GraphQLError,
  type GraphQLSchema,
  getOperationAST,
  type OperationDefinitionNode,
} from "graphql";
import type { GraphQLParams } from "graphql-yoga";
import { type Context, createContext } from "../../../resolvers/context.ts";
import type { Services } from "../../../resolvers/services.ts";
import type { Schemas } from "../../../schema/schemas.ts";
import { skipUnchanged } from "../../../schema/skip-unchanged.ts";
import { badInput } from "../../core/errors.ts";
import { visibleIndexes } from "../../engine/access.ts";
import type { Client } from "../access/quotas.ts";
import type { Metrics } from "../operations/metrics.ts";
import { traceOperation } from "../operations/tracing.ts";
import type { RequestLimits } from "../options.ts";
import type { Queue } from "../overload.ts";
import { checkVariables } from "./input-limits.ts";
import { mapResults } from "./map-results.ts";
import { METER, Meter, type Metered, meterFields } from "./meter.ts";
import { ownVariables } from "./own-inputs.ts";
import type { Subscriptions } from "./subscriptions.ts";

/** What a transport knows of an operation, apart from its GraphQL. */
export interface Call {
  client: Client;
  /** Whether it came to /subgraph. */
  subgraph: boolean;
  isAbandoned(): boolean;
}

export type Outcome = ExecutionResult | AsyncIterable<ExecutionResult>;
type Execute<Result> = (args: ExecutionArgs) => Result | Promise<Result>;
export type OperationArgs = ExecutionArgs & { contextValue: Context & Metered };

export interface OperationsParts {
  services: Services;
  schemas: Schemas;
  subscriptions: Subscriptions;
  reads: Queue;
  writes: Queue;
  limits: RequestLimits;
  metrics: Metrics;
  /** Whether results hold stored documents as text, which a plugin could not read. */
  verbatim: boolean;
}

/** One fault in a list's field repeats for every item. Those after this many still become null. */
const MOST_ERRORS = 100;
const EXECUTION_OPTIONS = { maxCoercionErrors: 10 };

/** What siftql adds to graphql-js: the caller's schema and context, and the limits around `execute` and `subscribe`. */
export class Operations {
  readonly #parts: OperationsParts;

  constructor(parts: OperationsParts) {
    this.#parts = parts;
  }

  /** The schema as it is now, and as this client sees it. */
  async schemaFor({ client, subgraph }: Call, { query, variables }: GraphQLParams): Promise<GraphQLSchema> {
    const { services, schemas } = this.#parts;
    const indexes = visibleIndexes(await services.engine.listIndexes(), client.caller.scopes);
    return schemas.for(indexes, { query, variables, subgraph });
  }

  /** `extensions.analytics: false` keeps a request's searches out of the analytics. */
  contextFor({ client }: Call, { extensions }: GraphQLParams): Context {
    const { services, verbatim } = this.#parts;
    const analytics = extensions?.analytics !== false;
    return createContext(services, client.caller, { client: client.address, analytics, verbatim });
  }

  /** Throws when the operation may not start. Whatever fails later is reported in the result. */
  execute<Result extends Outcome>(
    call: Call,
    given: OperationArgs,
    execute: Execute<Result>,
  ): Promise<Result | ExecutionResult> {
    const { reads, writes } = this.#parts;
    const operation = operationOf(given.document, given.operationName);
    const args = this.#checked(given, operation);
    const isQuery = operation.operation === "query";
    return traceOperation(operation, () =>
      (isQuery ? reads : writes).run(call.isAbandoned, () => this.#run(args, execute, isQuery ? call : undefined)),
    );
  }

  /** Throws, or gives a result with errors, when the subscription cannot start. The stream throws when it cannot go on. */
  async subscribe({ client }: Call, given: OperationArgs, subscribe: Execute<Outcome>): Promise<Outcome> {
    const operation = operationOf(given.document, given.operationName);
    const args = this.#checked(given, operation);
    const outcome = await traceOperation(operation, () =>
      this.#parts.subscriptions.open(client, async () => {
        const started = await Promise.resolve(subscribe(args)).catch((error) => {
          throw skipsItsField(error) ? badInput("A subscription cannot skip its only field.") : error;
        });
        return Symbol.asyncIterator in started ? this.#meterEvents(started, args.contextValue) : started;
      }),
    );
    return Symbol.asyncIterator in outcome ? skipUnchanged(outcome, args) : outcome;
  }

  #checked(args: OperationArgs, operation: OperationDefinitionNode): OperationArgs {
    const { services, metrics } = this.#parts;
    const sent = args.variableValues ?? {};
    checkVariables(sent, operation.operation === "mutation", services.engine.limits);
    meterFields(args.schema);
    metrics.countOperation(operation.operation);
    return { ...args, variableValues: ownVariables(args.schema, operation, sent), options: EXECUTION_OPTIONS };
  }

  /** A query, unlike a mutation, also ends when its client leaves, or when a resolver never answers. */
  async #run<Result extends Outcome>(
    args: OperationArgs,
    execute: Execute<Result>,
    query: Call | undefined,
  ): Promise<Result | ExecutionResult> {
    const { limits } = this.#parts;
    let timer: NodeJS.Timeout | undefined;
    try {
      const outcome = await new Promise<Result | ExecutionResult>((resolve, reject) => {
        const meter = new Meter(limits, (reason) => resolve(stoppedBy(reason)), query?.isAbandoned);
        args.contextValue[METER] = meter;
        if (query) timer = setTimeout(() => meter.timeOut(), limits.operationTimeoutMs);
        Promise.resolve(execute(args)).then(resolve, reject);
      });
      return Symbol.asyncIterator in outcome ? outcome : finished(outcome, args.contextValue);
    } finally {
      clearTimeout(timer);
    }
  }

  /** Each event is an execution of its own, with a new meter. */
  #meterEvents(
    events: AsyncIterable<ExecutionResult>,
    context: Context & Metered,
  ): AsyncIterableIterator<ExecutionResult> {
    const results = mapResults(events, (result) => finished(result, context));
    return {
      ...results,
      next: () =>
        new Promise((resolve, reject) => {
          const onStop = (reason: Error): void => resolve({ value: stoppedBy(reason) });
          context[METER] = context[METER]?.next(onStop) ?? new Meter(this.#parts.limits, onStop);
          results.next().then(resolve, reject);
        }),
    };
  }
}

export function operationOf(document: DocumentNode, name: unknown): OperationDefinitionNode {
  if (name != null && typeof name !== "string") throw badInput("operationName must be a string.");
  const operation = getOperationAST(document, name);
  if (operation) return operation;
  throw badInput(
    name == null
      ? "The document must hold one operation, or operationName must say which to run."
      : `The document has no operation named "${name}".`,
  );
}

/** graphql-js 16 trips over the empty selection. */
function skipsItsField(error: unknown): boolean {
  return error instanceof TypeError && error.message.startsWith("undefined is not iterable");
}

function stoppedBy(reason: Error): ExecutionResult {
  return { errors: [new GraphQLError(reason.message, { originalError: reason })], data: null };
}

function finished(result: ExecutionResult, { warnings }: Context): ExecutionResult {
  if (result.errors) result.errors = result.errors.slice(0, MOST_ERRORS);
  if (warnings.length > 0) result.extensions = { ...result.extensions, warnings: warnings.splice(0) };
  return result;
}
