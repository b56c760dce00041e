import { createReadStream, statSync } from "node:fs";
import { Agent, type OutgoingHttpHeaders, request } from "node:http";
import type { Readable } from "node:stream";

/** Longer than any import, so that only a server that hangs meets it. */
export const PATIENCE_MS = 15 * 60_000;

/** Whether a request failed because the server was overloaded, and ran nothing of it. */
export function wasRefused(error: Error): boolean {
  return error.message.includes("answered 503");
}

/** The one client for every server: keep-alive on Node's own HTTP, which costs a fraction of `fetch`. */
export class HttpClient {
  readonly #agent = new Agent({ keepAlive: true, timeout: PATIENCE_MS });
  readonly #url: URL;

  constructor(url: string) {
    this.#url = new URL(url);
  }

  json<T>(method: string, path: string, value?: unknown): Promise<T> {
    return this.text(method, path, JSON.stringify(value) ?? "", "application/json");
  }

  text<T>(method: string, path: string, body: string, type: string): Promise<T> {
    return this.#send(method, path, { "content-type": type, "content-length": Buffer.byteLength(body) }, body);
  }

  upload<T>(path: string, file: string): Promise<T> {
    const headers = { "content-type": "application/x-ndjson", "content-length": statSync(file).size };
    return this.#send("POST", path, headers, createReadStream(file));
  }

  close(): void {
    this.#agent.destroy();
  }

  async #send<T>(method: string, path: string, headers: OutgoingHttpHeaders, body: string | Readable): Promise<T> {
    const { hostname, port } = this.#url;
    const answer = await new Promise<string>((resolve, reject) => {
      const sent = request({ agent: this.#agent, hostname, port, method, path, headers }, (response) => {
        const chunks: Buffer[] = [];
        response.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        response.on("end", () => {
          const text = Buffer.concat(chunks).toString();
          if (Number(response.statusCode) < 300) resolve(text);
          else reject(new Error(`${method} ${path} answered ${response.statusCode}: ${text.slice(0, 500)}`));
        });
      });
      sent
        .on("error", reject)
        .setTimeout(PATIENCE_MS, () => sent.destroy(new Error(`${method} ${path} got no answer.`)));
      if (typeof body === "string") sent.end(body);
      else body.pipe(sent);
    });
    return JSON.parse(answer);
  }
}
