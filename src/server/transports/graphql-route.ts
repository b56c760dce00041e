import type { ServerResponse } from "node:http";
import type { Gate } from "../access/gate.ts";
import type { Call } from "../graphql/operations.ts";
import type { ServerContext, Yoga } from "../graphql/yoga.ts";
import { mediaTypeOf, readJsonText } from "../http/body.ts";
import { fetchRequestOf } from "../http/fetch-request.ts";
import { FRAMING_HEADERS } from "../http/headers.ts";
import { send, sendChunks, sendFresh } from "../http/send.ts";
import { HttpError, methodNotAllowed } from "../http/status.ts";
import { sendGraphiql } from "./graphiql.ts";
import type { Shortcut } from "./shortcut.ts";

/** A cross-site form, or a request without a CORS preflight, can send none of these types. That prevents CSRF. */
const BODY_TYPES = new Set(["application/json", "application/graphql+json", "application/graphql"]);
const ACCEPTS_STREAM = /text\/event-stream|\*\/\*/;

type Reader = ReadableStreamDefaultReader<Uint8Array>;

export interface GraphqlRouteParts {
  gate: Gate;
  yoga: Yoga;
  shortcut: Shortcut | undefined;
  /** Aborted when the gateway begins to close. */
  closing: AbortSignal;
}

/** GraphQL over HTTP and SSE: authenticates a request, reads as much body as its caller may send, and asks Yoga. */
export class GraphqlRoute {
  readonly #parts: GraphqlRouteParts;
  readonly #subscriptions = new Set<Reader>();

  constructor(parts: GraphqlRouteParts) {
    this.#parts = parts;
    // A stream that ends without `complete` tells its client to connect again.
    parts.closing.addEventListener("abort", () => {
      for (const reader of this.#subscriptions) cancel(reader);
    });
  }

  async handle(response: ServerResponse, search: string, subgraph: boolean): Promise<void> {
    const { gate, shortcut } = this.#parts;
    const request = response.req;
    const isPost = request.method === "POST";
    if (!isPost && request.headers.accept?.includes("text/html")) return sendGraphiql(response);
    if (!isPost && request.method !== "GET") throw methodNotAllowed("Send GraphQL with GET or POST.", "GET, POST");

    const client = await gate.enter(request);
    const type = mediaTypeOf(request);
    if (isPost && !BODY_TYPES.has(type)) {
      throw new HttpError(415, "BAD_USER_INPUT", "Send GraphQL with `Content-Type: application/json`.");
    }
    const body = isPost ? await readJsonText(request, gate.maxBodyBytes(client.caller)) : undefined;
    const call = { client, subgraph, isAbandoned: () => response.destroyed };
    if (type !== "application/graphql" && (await shortcut?.answer(response, call, search, body))) return;
    return this.#askYoga(response, call, search, body);
  }

  async #askYoga(response: ServerResponse, call: Call, search: string, body: string | undefined): Promise<void> {
    const { accept = "*/*" } = response.req.headers;
    const request = fetchRequestOf(response.req, {
      path: `${call.subgraph ? "/subgraph" : "/graphql"}${search && "?"}${search}`,
      headers: { accept, "content-type": mediaTypeOf(response.req) || undefined },
      body,
    });
    const siftql: ServerContext["siftql"] = { ...call, streams: ACCEPTS_STREAM.test(accept) };
    const answer = await this.#parts.yoga.fetch(request, { siftql, req: response.req, res: response } as ServerContext);
    const type = answer.headers.get("content-type");
    if (answer.status === 406 && !type) {
      throw new HttpError(406, "BAD_USER_INPUT", "Accept application/json or, for a subscription, text/event-stream.");
    }

    for (const [name, value] of answer.headers) {
      if (!FRAMING_HEADERS.has(name) && !(name === "content-encoding" && value === "none")) {
        response.appendHeader(name, value);
      }
    }
    if (answer.body && type && /^(?:text\/event-stream|multipart\/)/.test(type)) {
      response.writeHead(answer.status, { "x-accel-buffering": "no" });
      return this.#stream(response, answer.body.getReader(), siftql.subscribed === true);
    }
    const bytes = Buffer.from(await answer.arrayBuffer());
    if (answer.status === 200 && type) sendFresh(response, type, bytes);
    else send(response, answer.status, type ?? "text/plain", bytes);
  }

  async #stream(response: ServerResponse, reader: Reader, isEndless: boolean): Promise<void> {
    if (isEndless) this.#subscriptions.add(reader);
    response.once("close", () => cancel(reader));
    if (response.destroyed || (isEndless && this.#parts.closing.aborted)) cancel(reader);
    try {
      await sendChunks(response, chunksOf(reader));
    } finally {
      this.#subscriptions.delete(reader);
    }
  }
}

async function* chunksOf(reader: Reader): AsyncGenerator<Uint8Array> {
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) yield chunk.value;
}

function cancel(reader: Reader): void {
  // Only a stream that has failed already refuses, and its reader has been told.
  reader.cancel().catch(() => {});
}
