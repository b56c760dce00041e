import { CloseCode, createClient } from "graphql-ws";
import { type Client, serverUrl } from "./client.ts";
import { pause } from "./pause.ts";

export interface Change {
  cursor: string;
  kind:
    | "INDEX_CREATED"
    | "INDEX_UPDATED"
    | "INDEX_CLEARED"
    | "INDEX_DELETED"
    | "DOCUMENTS_UPSERTED"
    | "DOCUMENTS_DELETED";
  indexName: string;
  at: string;
  ids: string[];
}

const CHANGES = "subscription ($after: String) { indexChanged(after: $after) { cursor kind indexName at ids } }";
const KEPT_CHANGES = 200;
const RETRY_MS = 2000;

/** The change log, followed over one WebSocket. Everything on the page that is live listens here. */
export class Feed {
  /** Newest first. */
  changes: readonly Change[] = [];
  status: "connecting" | "live" | "offline" = "connecting";
  readonly #client: Client;
  readonly #listeners = new Set<(indexName?: string) => void>();

  constructor(client: Client) {
    this.#client = client;
  }

  /** The listener hears which index has changed; or no name, when any may have. Returns how to stop. */
  listen(listener: (indexName?: string) => void): () => void {
    this.#listeners.add(listener);
    return () => this.#listeners.delete(listener);
  }

  announce(indexName?: string): void {
    for (const listener of this.#listeners) listener(indexName);
  }

  /** Resumes after each break from the last change seen, or from the present if the server refuses that cursor. */
  async follow(cursor: string, signal: AbortSignal): Promise<void> {
    let after: string | undefined = cursor;
    while (!signal.aborted) {
      try {
        for await (const change of this.#read(after, signal)) {
          after = change.cursor;
          this.changes = [change, ...this.changes].slice(0, KEPT_CHANGES);
          this.announce(change.indexName);
        }
      } catch (thrown) {
        const isRefusal = Array.isArray(thrown);
        if (isRefusal) after = undefined;
        // The server answered and refused the key. Reloading the page's data makes a request that shows why.
        if (isRefusal || (thrown as CloseEvent).code === CloseCode.Forbidden) this.announce();
      }
      this.#setStatus("offline");
      await pause(RETRY_MS);
    }
  }

  async *#read(after: string | undefined, signal: AbortSignal): AsyncIterable<Change> {
    const socket = createClient({
      url: serverUrl("graphql").replace(/^http/, "ws"),
      connectionParams: this.#client.headers,
      retryAttempts: 0,
      on: { connected: () => this.#setStatus("live") },
    });
    const results = socket.iterate<{ indexChanged: Change }>({ query: CHANGES, variables: { after } });
    const stop = (): unknown => results.return?.();
    signal.addEventListener("abort", stop);
    try {
      for await (const { data, errors } of results) {
        if (!data) throw errors;
        yield data.indexChanged;
      }
    } finally {
      signal.removeEventListener("abort", stop);
    }
  }

  #setStatus(status: Feed["status"]): void {
    if (status === this.status) return;
    this.status = status;
    this.announce();
  }
}
