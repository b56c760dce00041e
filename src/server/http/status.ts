import type { GraphQLError } from "graphql";
import { type ErrorCode, type ErrorDetails, SiftqlError } from "../../core/errors.ts";

export type Headers = Record<string, string>;

const STATUS: Record<ErrorCode, number> = {
  BAD_USER_INPUT: 400,
  INDEX_NOT_FOUND: 404,
  ALREADY_EXISTS: 409,
  LIMIT_EXCEEDED: 400,
  TIMEOUT: 504,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  CURSOR_EXPIRED: 410,
  UNSUPPORTED: 501,
  UNAVAILABLE: 503,
  INTERNAL: 500,
};

/** A failure whose status its code alone does not tell. */
export class HttpError extends SiftqlError {
  readonly status: number;
  readonly headers: Headers;

  constructor(
    status: number,
    code: ErrorCode,
    message: string,
    more: { headers?: Headers; details?: ErrorDetails } = {},
  ) {
    super(code, message, more.details);
    this.status = status;
    this.headers = more.headers ?? {};
  }
}

export function methodNotAllowed(message: string, allow: string): HttpError {
  return new HttpError(405, "BAD_USER_INPUT", message, { headers: { allow } });
}

/** `presented` is `thrown` as the client will see it. */
export function statusOf(thrown: unknown, presented: GraphQLError): { status: number; headers: Headers } {
  if (thrown instanceof HttpError) return { status: thrown.status, headers: thrown.headers };
  const status = STATUS[presented.extensions.code as ErrorCode] ?? 200;
  return { status, headers: status === 401 ? { "www-authenticate": "Bearer" } : {} };
}
