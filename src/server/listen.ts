import { once } from "node:events";
import { createServer } from "node:http";
import { type AddressInfo, Server } from "node:net";
import { SiftqlError } from "../core/errors.ts";
import { startGateway } from "./gateway.ts";
import { MAX_HEADER_BYTES } from "./http/headers.ts";
import type { ShareMetrics } from "./operations/metrics.ts";
import { warmUp } from "./operations/warm-up.ts";
import type { GatewayOptions } from "./options.ts";

export interface Address {
  host: string;
  port: number;
}

export type ListenOptions = GatewayOptions & Address & { warmUp?: boolean };

export interface Serving {
  port: number;
  /** Takes no more connections, and resolves when the requests under way are answered. */
  close(): Promise<void>;
}

/** Longer than the minute after which load balancers drop an idle connection, so that they close it first. */
const KEEP_ALIVE_MS = 75_000;

const REMEDIES: Record<string, string | undefined> = {
  EADDRINUSE: "the port is already in use. Stop what uses it, or choose another with --port",
  EACCES: "the port needs privileges. Choose another with --port",
  EADDRNOTAVAIL: "this machine has no such address. Check --host",
  ENOTFOUND: "there is no such host. Check --host",
};

/** A gateway on an HTTP server of its own. */
export async function listen(options: ListenOptions, shareMetrics?: ShareMetrics): Promise<Serving> {
  const gateway = startGateway(options, shareMetrics);
  const server = createServer({ keepAliveTimeout: KEEP_ALIVE_MS, maxHeaderSize: MAX_HEADER_BYTES }, gateway);
  // An import may take any time. Headers and GraphQL bodies have deadlines of their own.
  server.requestTimeout = 0;
  gateway.attach(server);
  await gateway.ready;
  const port = await bind(server, options);
  const closing = new AbortController();
  if (options.warmUp) {
    let lastRequestAt = 0;
    server.on("request", () => {
      lastRequestAt = performance.now();
    });
    warmUp(options.engine, () => lastRequestAt, closing.signal).catch((err) => {
      if (!closing.signal.aborted) options.logger?.warn({ err }, "warm-up ended");
    });
  }
  return {
    port,
    async close() {
      closing.abort();
      server.close();
      await gateway.close();
      server.closeAllConnections();
    },
  };
}

/** The port itself or, for 0, one that is free now. Throws when it cannot be had. */
export async function claimablePort(host: string, port: number): Promise<number> {
  const probe = new Server((socket) => socket.destroy());
  const bound = await bind(probe, { host, port });
  await once(probe.close(), "close");
  return bound;
}

async function bind(server: Server, { host, port }: Address): Promise<number> {
  try {
    await once(server.listen(port, host), "listening");
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    throw new SiftqlError("UNAVAILABLE", `Cannot listen on ${host}, port ${port}: ${REMEDIES[code] ?? message}.`);
  }
}
