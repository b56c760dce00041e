import type { IncomingMessage } from "node:http";
import type { Caller } from "../../../resolvers/caller.ts";
import type { RequestLimits } from "../options.ts";
import type { Authenticator } from "./authenticator.ts";
import type { Client, Quotas } from "./quotas.ts";

export interface GateParts {
  authenticator: Authenticator;
  quotas: Quotas;
  limits: RequestLimits;
  trustProxy: boolean;
}

/** What every request for data passes first, on any transport. */
export class Gate {
  readonly #parts: GateParts;

  constructor(parts: GateParts) {
    this.#parts = parts;
  }

  /** Authenticates the request and counts it against its client's rate. */
  async enter(request: IncomingMessage, authorization = request.headers.authorization): Promise<Client> {
    const { authenticator, quotas } = this.#parts;
    const address = this.#addressOf(request);
    let caller: Caller;
    try {
      caller = await authenticator.authenticate(request, authorization);
    } catch (error) {
      quotas.countRequest(undefined, address);
      throw error;
    }
    quotas.countRequest(caller, address);
    return { caller, address };
  }

  maxBodyBytes(caller: Caller | undefined): number {
    const { maxBodyBytes, maxSearchBodyBytes } = this.#parts.limits;
    return caller && caller.role !== "SEARCH" ? maxBodyBytes : Math.min(maxBodyBytes, maxSearchBodyBytes);
  }

  #addressOf({ headers, socket }: IncomingMessage): string {
    const forwarded = this.#parts.trustProxy ? headers["x-forwarded-for"] : undefined;
    // The last entry is our own proxy's. Those before it are whatever the client wrote.
    if (typeof forwarded === "string") return forwarded.slice(forwarded.lastIndexOf(",") + 1).trim();
    return socket.remoteAddress ?? "";
  }
}
