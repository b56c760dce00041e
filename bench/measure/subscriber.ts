import { type Client, createClient } from "graphql-ws";
import WebSocket from "ws";

export function connect(url: string): Client {
  return createClient({ url: url.replace(/^http/, "ws"), webSocketImpl: WebSocket, retryAttempts: 0 });
}

/** One subscription, on a WebSocket of its own or on one that it is given. */
export class Subscriber {
  /** When each push came, on the clock of `performance.now()`. */
  readonly #arrivals: number[] = [];
  readonly #client: Client;
  #failure: Error | undefined;
  #isConnected = false;

  constructor(to: string | Client, query: string, variables: Record<string, unknown>) {
    this.#client = typeof to === "string" ? connect(to) : to;
    this.#client.on("connected", () => {
      this.#isConnected = true;
    });
    const fail = (reason: unknown): void => {
      this.#failure ??= new Error(`A subscription failed: ${describe(reason)}`);
    };
    this.#client.subscribe(
      { query, variables },
      {
        next: ({ errors }) => (errors ? fail(errors) : void this.#arrivals.push(performance.now())),
        error: fail,
        complete: () => fail("it ended"),
      },
    );
  }

  get isConnected(): boolean {
    if (this.#failure) throw this.#failure;
    return this.#isConnected;
  }

  /** When the first push after that moment came, if one has. */
  heardAfter(moment: number): number | undefined {
    if (this.#failure) throw this.#failure;
    return this.#arrivals.find((arrival) => arrival > moment);
  }

  async close(): Promise<void> {
    await this.#client.dispose();
  }
}

/** graphql-ws reports GraphQL errors as a list, and a socket's end as its event. */
function describe(reason: unknown): string {
  if (typeof reason !== "object" || reason === null || Array.isArray(reason)) return JSON.stringify(reason);
  return "reason" in reason ? `closed: ${reason.reason}` : String("message" in reason ? reason.message : reason);
}
