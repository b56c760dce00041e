import type { ChangePage, ChangesRequest } from "../../src/engine/changes.ts";
import type { Context } from "../context.ts";

/** Names a read so that only callers with the same scopes can share it. */
export function readKey({ caller }: Context, ...read: unknown[]): string {
  return JSON.stringify([caller.scopes, read]);
}

/** A subscriber's place in the change log. Subscribers at the same place share one read. */
export class LogReader {
  readonly #context: Context;
  readonly #request: ChangesRequest;
  cursor: string;

  private constructor(context: Context, request: ChangesRequest, cursor: string) {
    this.#context = context;
    this.#request = request;
    this.cursor = cursor;
  }

  /** Starts at `after`, else at the present end of the log. Fails on a cursor or an index that cannot be read. */
  static async open(context: Context, request: ChangesRequest): Promise<LogReader> {
    const after = request.after ?? (await context.engine.changeCursor());
    await context.engine.changes({ index: request.index, after, limit: 1 });
    return new LogReader(context, request, after);
  }

  async next(): Promise<ChangePage> {
    const { commits, engine } = this.#context;
    const request = { ...this.#request, after: this.cursor };
    const key = readKey(this.#context, "changes", request.index, request.after, request.limit);
    const page = await commits.share(key, () => engine.changes(request));
    this.cursor = page.cursor;
    return page;
  }
}
