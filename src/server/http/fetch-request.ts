import type { IncomingMessage } from "node:http";
import type { Duplex } from "node:stream";

interface Replacements {
  method?: string;
  /** With its query string. */
  path?: string;
  headers?: Record<string, string | undefined>;
  body?: string;
}

const originals = new WeakMap<Duplex, Request>();

/** Notes that a connection carries one request, which came to `gateway.fetch`. */
export function rememberOriginal(connection: Duplex, request: Request): void {
  originals.set(connection, request);
}

/** With whatever its framework has added, such as Next's `cookies`. */
export function originalOf(request: IncomingMessage): Request | undefined {
  return originals.get(request.socket);
}

/** A request as plugins and `authenticate` know it. Its body is not read. */
export function fetchRequestOf(request: IncomingMessage, replaced: Replacements = {}): Request {
  const { method = request.method, path = request.url ?? "/", body } = replaced;
  const headers = new Headers();
  for (const [name, value] of Object.entries({ ...request.headers, ...replaced.headers })) {
    // HTTP/2 has pseudo-headers.
    if (value !== undefined && !name.startsWith(":")) headers.set(name, String(value));
  }
  const claimed = `${"encrypted" in request.socket ? "https" : "http"}://${request.headers.host}`;
  const origin = URL.canParse(claimed) ? new URL(claimed).origin : "http://localhost";
  return new Request(origin + path, { method, headers, body });
}
