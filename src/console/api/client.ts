import { Failure, type ServerError } from "./failure.ts";

/** `errors` are those of single fields, which are then null. */
export interface Answer<Data> {
  data: Data;
  errors: readonly ServerError[];
}

/** Relative to the page, so that the gateway may be mounted under any path. */
export function serverUrl(path: string): string {
  return new URL(path, location.href).href;
}

/** Speaks to the server with one key, or none. */
export class Client {
  readonly headers: Readonly<Record<string, string>>;
  readonly #onKeyRefused: ((failure: Failure) => void) | undefined;

  constructor(key: string, onKeyRefused?: (failure: Failure) => void) {
    this.#onKeyRefused = onKeyRefused;
    this.headers = key ? { authorization: `Bearer ${key}` } : {};
  }

  async query<Data>(query: string, variables: object, signal?: AbortSignal): Promise<Answer<Data>> {
    const response = await fetch(serverUrl("graphql"), {
      method: "POST",
      headers: { ...this.headers, "content-type": "application/json" },
      body: JSON.stringify({ query, variables, extensions: { analytics: false } }),
      signal,
    }).catch(() => Promise.reject(Failure.unreachable()));
    const body = await response.json().catch(() => null);
    if (!body?.data) throw this.failureOf(response.status, body);
    return { data: body.data, errors: body.errors ?? [] };
  }

  /** Like `query`, but throws if any field failed. */
  async run<Data>(operation: string, variables: object, signal?: AbortSignal): Promise<Data> {
    const { data, errors } = await this.query<Data>(operation, variables, signal);
    if (errors.length > 0) throw new Failure(errors);
    return data;
  }

  /** Also tells the page when it is the key that was refused. */
  failureOf(status: number, body: { errors?: readonly ServerError[] } | null): Failure {
    const failure = Failure.ofResponse(status, body);
    if (failure.code === "UNAUTHENTICATED") this.#onKeyRefused?.(failure);
    return failure;
  }
}
