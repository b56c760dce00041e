import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { pino } from "pino";
import type { Engine } from "../../src/engine/engine.ts";
import { createGateway } from "../../src/server/gateway.ts";
import type { GatewayOptions } from "../../src/server/options.ts";
import { openEngine } from "../../src/sqlite/open.ts";

export interface TestServer {
  /** `http://127.0.0.1:PORT/graphql`. */
  url: string;
  /** `http://127.0.0.1:PORT`. */
  origin: string;
  engine: Engine;
  /** What the gateway has logged, a line each, parsed. */
  logs: Record<string, unknown>[];
  /** The whole response: `{ data, errors, extensions }`. */
  graphql(query: string, variables?: object, headers?: Record<string, string>): ReturnType<Response["json"]>;
  close(): Promise<void>;
}

/** A gateway on a free port, over a fresh database unless `engine` is given. That one stays the caller's to close. */
export async function startServer(options: Partial<GatewayOptions> = {}, port = 0): Promise<TestServer> {
  const engine = options.engine ?? (await openEngine(":memory:"));
  const logs: TestServer["logs"] = [];
  const logger = pino({ level: "debug" }, { write: (line) => logs.push(JSON.parse(line)) });
  const gateway = createGateway({ logger, drainMs: 2_000, ...options, engine });
  const server = createServer(gateway);
  gateway.attach(server);
  await gateway.ready;
  await once(server.listen(port, "127.0.0.1"), "listening");
  const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const url = `${origin}/graphql`;

  return {
    url,
    origin,
    engine,
    logs,
    async graphql(query, variables, headers) {
      const response = await fetch(url, {
        method: "POST",
        headers: { "content-type": "application/json", ...headers },
        body: JSON.stringify({ query, variables }),
      });
      return response.json();
    },
    async close() {
      server.close();
      await gateway.close();
      server.closeAllConnections();
      if (!options.engine) await engine.close();
    },
  };
}
