export interface ServerError {
  message: string;
  extensions?: Readonly<Record<string, unknown>>;
}

/** A refusal in the server's own words, with its code; or, with no code, a failure to reach it. */
export class Failure extends Error {
  readonly code: string | undefined;
  readonly extensions: Readonly<Record<string, unknown>>;

  constructor(errors: readonly ServerError[]) {
    super([...new Set(errors.map(({ message }) => message))].join(" "));
    this.extensions = errors[0]?.extensions ?? {};
    const { code } = this.extensions;
    this.code = typeof code === "string" ? code : undefined;
  }

  static from(thrown: unknown): Failure {
    return thrown instanceof Failure ? thrown : new Failure([{ message: String(thrown) }]);
  }

  static unreachable(): Failure {
    return new Failure([{ message: "The server cannot be reached." }]);
  }

  /** From the body of a response that failed, which a proxy may have written. */
  static ofResponse(status: number, body: { errors?: readonly ServerError[] } | null): Failure {
    return new Failure(body?.errors ?? [{ message: `The server answered with status ${status}.` }]);
  }
}
