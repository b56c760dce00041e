import { GraphQLError } from "graphql";
import type { Logger } from "pino";
import { SiftqlError } from "../core/errors.ts";
import type { Metrics } from "./operations/metrics.ts";

/** graphql-js quotes a bad value whole, and ends with the reason. */
const LONGEST_MESSAGE = 2_000;

/** Yoga's codes for a faulty request. */
const YOGA_CODES = new Set<unknown>(["BAD_REQUEST", "GRAPHQL_PARSE_FAILED", "GRAPHQL_VALIDATION_FAILED"]);
/** How graphql-js says that a resolver gave a value of the wrong type, which is no fault of the caller. */
const WRONG_OUTPUT = /^(?:\w+|Enum "\w+") cannot represent /;

export function limitExceeded(message: string, limit: number): SiftqlError {
  return new SiftqlError("LIMIT_EXCEEDED", message, { limit });
}

/** The one place where something thrown becomes an error that a client may see. */
export class Failures {
  readonly #logger: Logger;
  readonly #metrics: Metrics;
  readonly #causes = new WeakMap<GraphQLError, unknown>();

  constructor(logger: Logger, metrics: Metrics) {
    this.#logger = logger;
    this.#metrics = metrics;
  }

  /** It has `extensions.code`. What was not meant for the caller is logged, and masked as INTERNAL. */
  present(error: unknown): GraphQLError {
    const outer = isGraphQLError(error) ? error : undefined;
    if (outer && this.#causes.has(outer)) return outer;
    let cause = error;
    while (isGraphQLError(cause) && cause.originalError) cause = cause.originalError;
    const { message, extensions } = this.#describe(outer, cause);
    this.#metrics.countError(extensions.code);
    const { source, positions, path } = outer ?? {};
    const presented = new GraphQLError(shortened(message), { source, positions, path, extensions });
    this.#causes.set(presented, cause);
    return presented;
  }

  /** What was thrown, of an error that `present` gave. */
  causeOf(presented: GraphQLError): unknown {
    return this.#causes.get(presented);
  }

  #describe(outer: GraphQLError | undefined, cause: unknown): { message: string; extensions: { code: string } } {
    if (cause instanceof SiftqlError && cause.code !== "INTERNAL") {
      return { message: (outer ?? cause).message, extensions: { ...cause.details, code: cause.code } };
    }
    // Without a path, the error comes from reading the request, where a scalar may throw anything at a bad value.
    if (outer && (!outer.path || (isGraphQLError(cause) && !WRONG_OUTPUT.test(cause.message)))) {
      const { code = "BAD_USER_INPUT", ...more } = outer.extensions;
      const extensions = YOGA_CODES.has(code) ? { code: "BAD_USER_INPUT" } : { code: String(code), ...more };
      return { message: outer.message, extensions };
    }
    const reference = crypto.randomUUID();
    this.#logger.error({ err: cause, reference }, "internal error");
    return {
      message: `Internal error. The server's log has the details under ${reference}.`,
      extensions: { code: "INTERNAL" },
    };
  }
}

/** By name, since a plugin may have a copy of graphql-js of its own. */
function isGraphQLError(error: unknown): error is GraphQLError {
  return error instanceof Error && error.name === "GraphQLError";
}

function shortened(message: string): string {
  const half = LONGEST_MESSAGE / 2;
  return message.length > LONGEST_MESSAGE ? `${message.slice(0, half)} … ${message.slice(-half)}` : message;
}
