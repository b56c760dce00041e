import { createServer, type IncomingMessage, type RequestListener, request as send } from "node:http";
import { duplexPair, Readable } from "node:stream";
import { rememberOriginal } from "./http/fetch-request.ts";
import { FRAMING_HEADERS, MAX_HEADER_BYTES } from "./http/headers.ts";

/** The API's paths, wherever a framework has mounted them. */
const ROUTE = /\/(?:indexes\/[^/]+\/(?:search|documents)|graphql\/?|subgraph\/?|healthz|readyz|metrics)$/;
const WITHOUT_BODY = new Set([204, 205, 304]);

/**
 * A Fetch handler over a request listener. Each request travels over a connection in memory, so that routes, limits,
 * streams and a client's leaving all work as they do over a socket.
 */
export function fetchHandler(listener: RequestListener): (request: Request) => Promise<Response> {
  const server = createServer({ maxHeaderSize: MAX_HEADER_BYTES }, listener);
  return (request) =>
    new Promise((resolve, reject) => {
      const { method, body, signal } = request;
      signal.throwIfAborted();
      const [near, far] = duplexPair();
      near.once("close", () => far.destroy());
      far.once("close", () => near.push(null));
      // A Request has no address. Without an admin key, only development may take it for one from this machine.
      Object.assign(far, { remoteAddress: process.env.NODE_ENV === "production" ? "" : "127.0.0.1" });
      rememberOriginal(far, request);
      server.emit("connection", far);

      const { host, pathname, search } = new URL(request.url);
      const path = (ROUTE.exec(pathname)?.[0] ?? pathname) + search;
      const headers = { host, ...Object.fromEntries(unframed(request.headers)) };
      const sent = send({ createConnection: () => near, method, path, headers, signal });
      sent.on("error", (error) => reject(signal.aborted ? signal.reason : error));
      sent.on("response", (answer) => resolve(responseOf(answer, method)));
      if (!body) return void sent.end();
      sent.setHeader("transfer-encoding", "chunked");
      const upload = Readable.from(body, { objectMode: false });
      upload.on("error", (error) => sent.destroy(error)).pipe(sent);
      near.once("close", () => upload.destroy());
    });
}

function responseOf(answer: IncomingMessage, method: string): Response {
  const { statusCode: status = 500, headersDistinct } = answer;
  const all = Object.entries(headersDistinct).flatMap(([name, values = []]) =>
    values.map((value): Header => [name, value]),
  );
  const init = { status, headers: unframed(all) };
  if (method === "HEAD" || WITHOUT_BODY.has(status)) {
    answer.resume();
    return new Response(null, init);
  }
  const chunks = answer[Symbol.asyncIterator]();
  const body = new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void answer.destroy(),
  });
  return new Response(body, init);
}

type Header = [name: string, value: string];

function unframed(headers: Iterable<Header>): Header[] {
  return [...headers].filter(([name]) => !FRAMING_HEADERS.has(name));
}
