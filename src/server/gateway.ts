import type { IncomingMessage, Server, ServerResponse } from "node:http";
import type { Duplex } from "node:stream";
import type { Assembly } from "./assemble.ts";
import { checkOptions, warnOfUnknown } from "./check-options.ts";
import { fetchHandler } from "./fetch.ts";
import type { ShareMetrics } from "./operations/metrics.ts";
import type { GatewayOptions } from "./options.ts";

/** A request listener for `node:http`, or for any framework built on it. */
export interface Gateway {
  (request: IncomingMessage, response: ServerResponse): void;
  /** Resolves once the gateway's code is loaded. Requests that come sooner wait. */
  readonly ready: Promise<void>;
  /** The same routes as a Fetch handler, for Next or Hono. It needs no `this`, and finds the API under any prefix. */
  readonly fetch: (request: Request) => Promise<Response>;
  /** Serves graphql-ws at `path`, which is `/graphql` unless given, and at `subgraph` beside it. */
  attach(server: Server, path?: string): void;
  /** Ends subscriptions and waits for the requests under way. The engine stays open. */
  close(): Promise<void>;
}

export function createGateway(options: GatewayOptions): Gateway {
  warnOfUnknown(options);
  return startGateway(options);
}

/** GraphQL and the rest are loaded from here on, so a program that only opens an engine never pays for them. */
export function startGateway(options: GatewayOptions, shareMetrics?: ShareMetrics): Gateway {
  checkOptions(options);
  let assembly: Assembly | undefined;
  let closed: Promise<void> | undefined;
  const loading = import("./assemble.ts").then(({ assemble }) => {
    assembly = assemble(options, shareMetrics);
    return assembly;
  });

  function handle(request: IncomingMessage, response: ServerResponse): void {
    if (assembly) assembly.router.handle(request, response);
    else void loading.then(({ router }) => router.handle(request, response));
  }

  function attach(server: Server, path = "/graphql"): void {
    const paths = [path, path.replace(/[^/]*$/, "subgraph")];
    server.on("upgrade", async (request: IncomingMessage, socket: Duplex, head: Buffer) => {
      const [asked] = (request.url ?? "").split("?");
      const isOurs = paths.includes(asked);
      if (!isOurs && server.listenerCount("upgrade") > 1) return;
      socket.on("error", () => socket.destroy());
      const { sockets } = await loading;
      if (isOurs) sockets.upgrade(request, socket, head, asked !== path);
      else sockets.refusePath(socket, path);
    });
  }

  function close(): Promise<void> {
    closed ??= assembly?.close() ?? loading.then((loaded) => loaded.close());
    return closed;
  }

  return Object.assign(handle, { ready: loading.then(() => {}), fetch: fetchHandler(handle), attach, close });
}
