import type { ClientRequestArgs } from "node:http";
import { Client, Connection, errors } from "@opensearch-project/opensearch";
import { serviceUrl } from "./address.ts";
import { backOff } from "./back-off.ts";
import { type Failure, failureError, isDiskBlock, unavailable } from "./failure.ts";

const REQUEST_TIMEOUT_MS = 60_000;
/** OpenSearch 2 adds a header for each search of a multi-search, and a hundred of them pass Node's own limit. */
const MAX_HEADER_BYTES = 16 * 1024 * 1024;

class LongHeadersConnection extends Connection {
  override buildRequestObject(params: object): ClientRequestArgs {
    return { ...super.buildRequestObject(params), maxHeaderSize: MAX_HEADER_BYTES };
  }
}

export interface Call {
  query?: Record<string, string | number | boolean>;
  body?: object;
  /** A body of JSON lines, or their text. */
  lines?: readonly object[] | string;
  /** Statuses that are answers, not failures. */
  accept?: readonly number[];
  timeoutMs?: number;
  /** Not to be sent to another node when its answer is lost, since it may have been carried out. */
  once?: boolean;
}

/** A delete by query lists its failures. */
interface Failed {
  error?: Failure;
  failures?: { cause?: Failure }[];
}

export interface Reply<T> {
  status: number;
  body: T;
}

/** The official client, made to throw only coded errors that hold no credentials, and to wait out a 429. */
export class OpenSearch {
  /** What writes are batched to fit. */
  readonly maxRequestBytes: number;
  readonly #client: Client;

  /** `addresses` is a list of URLs with commas between. `ca` holds the certificates to trust. */
  constructor(addresses: string, ca: string | undefined, maxRequestBytes: number) {
    this.maxRequestBytes = maxRequestBytes;
    const urls = addresses
      .split(/,(?=\s*https?:)/)
      .map((text) => serviceUrl(text, "--opensearch", ["http:", "https:"]));
    const login = urls.find((url) => url.username !== "");
    this.#client = new Client({
      nodes: urls.map((url) => url.origin + url.pathname),
      auth: login && { username: decodeURIComponent(login.username), password: decodeURIComponent(login.password) },
      ssl: { ca },
      Connection: LongHeadersConnection,
      maxRetries: urls.length,
      requestTimeout: REQUEST_TIMEOUT_MS,
      // Replies never have users' text as keys, and looking for it costs a pass over each.
      disablePrototypePoisoningProtection: true,
    });
  }

  async send<T = unknown>(method: string, path: string, call: Call = {}): Promise<T> {
    return (await this.exchange<T>(method, path, call)).body;
  }

  async exchange<T>(method: string, path: string, call: Call): Promise<Reply<T>> {
    for await (const _ of backOff(call.timeoutMs)) {
      const reply = await this.#request<T & Failed>(method, path, call);
      if (reply.status < 300 || call.accept?.includes(reply.status)) return reply;
      const failure = reply.body?.error ?? reply.body?.failures?.[0]?.cause;
      if (reply.status !== 429 || isDiskBlock(reply.status, failure)) throw failureError(reply.status, failure);
    }
    throw failureError(429, undefined);
  }

  close(): Promise<void> {
    return this.#client.close();
  }

  async #request<T>(method: string, path: string, { query, body, lines, timeoutMs, once }: Call): Promise<Reply<T>> {
    try {
      const reply = await this.#client.transport.request(
        { method, path, querystring: query, body, bulkBody: typeof lines === "object" ? [...lines] : lines },
        { requestTimeout: timeoutMs, maxRetries: once ? 0 : undefined },
      );
      return { status: reply.statusCode ?? 200, body: reply.body as T };
    } catch (error) {
      if (error instanceof errors.ResponseError) return { status: error.statusCode, body: error.body as T };
      if (error instanceof errors.TimeoutError) throw unavailable("OpenSearch", "it did not answer in time");
      // The client's errors carry the request and its headers, so only the message is kept.
      throw unavailable("OpenSearch", (error as Error).message);
    }
  }
}
