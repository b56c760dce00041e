import { setTimeout as sleep } from "node:timers/promises";
import { SiftqlError } from "../core/errors.ts";
import { configOf } from "../engine/models.ts";
import type { Embedder, EmbeddingEndpoint, Purpose } from "./embedder.ts";

const TIMEOUT_MS = 30_000;
/** A query has its caller's short patience to end the attempts sooner. */
const ATTEMPTS = 4;
const FIRST_WAIT_MS = 200;
const MAX_WAIT_MS = 60_000;
const QUOTED_CHARACTERS = 200;
/** The statuses that blame the texts, not the service. */
const REFUSALS = [400, 413, 422];

/** A model behind an OpenAI-compatible `/embeddings`. */
export class RemoteEmbedder implements Embedder {
  readonly #url: string;
  readonly #key: string | undefined;
  readonly #model: string;

  constructor({ url, key }: EmbeddingEndpoint, model: string) {
    this.#url = url;
    this.#key = key;
    this.#model = model;
  }

  async embed(texts: readonly string[], purpose: Purpose, signal: AbortSignal): Promise<Float32Array[]> {
    const prefix = configOf(this.#model).prefixes[purpose];
    const body = JSON.stringify({ model: this.#model, input: texts.map((text) => wellFormed(prefix + text)) });
    for (let attempt = 1; ; attempt++) {
      const { status, text, retryAfter } = await this.#post(body, signal);
      if (status === 200) return vectorsOf(text, texts.length);
      if ((status !== 429 && status < 500) || attempt === ATTEMPTS) {
        const said = (this.#key ? text.replaceAll(this.#key, "…") : text).replace(/\s+/g, " ");
        const message = `The embedding service answered ${status}: ${said.slice(0, QUOTED_CHARACTERS)}`;
        throw new SiftqlError(REFUSALS.includes(status) ? "BAD_USER_INPUT" : "UNAVAILABLE", message);
      }
      const wait = retryAfter > 0 ? retryAfter * 1_000 : FIRST_WAIT_MS * 2 ** (attempt - 1);
      await sleep(Math.min(wait, MAX_WAIT_MS), undefined, { signal });
    }
  }

  async close(): Promise<void> {}

  async #post(body: string, signal: AbortSignal): Promise<{ status: number; text: string; retryAfter: number }> {
    const headers = { "content-type": "application/json", ...(this.#key && { authorization: `Bearer ${this.#key}` }) };
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    try {
      const either = AbortSignal.any([signal, timeout]);
      const response = await fetch(this.#url, { method: "POST", headers, body, signal: either, redirect: "error" });
      const retryAfter = Number(response.headers.get("retry-after"));
      return { status: response.status, text: await response.text(), retryAfter };
    } catch (error) {
      signal.throwIfAborted();
      const { code, message } = ((error as Error).cause ?? {}) as NodeJS.ErrnoException;
      const cause = timeout.aborted ? `no answer in ${TIMEOUT_MS / 1_000} seconds` : (code ?? message ?? "a bad key");
      throw new SiftqlError("UNAVAILABLE", `The embedding service cannot be reached: ${cause}.`);
    }
  }
}

/** A text that was cut may end in half a character, which services refuse. */
function wellFormed(text: string): string {
  return Buffer.from(text).toString();
}

/** Each item of a reply says which text it is for, and they may come in any order. */
function vectorsOf(reply: string, count: number): Float32Array[] {
  const faulty = (fault: string): SiftqlError =>
    new SiftqlError("UNAVAILABLE", `The embedding service's reply ${fault}.`);
  let items: Map<unknown, unknown>;
  try {
    const { data }: { data: { index?: number; embedding: unknown }[] } = JSON.parse(reply);
    items = new Map(data.map(({ index, embedding }, position) => [index ?? position, embedding]));
  } catch {
    throw faulty('is not JSON with a list "data"');
  }
  return Array.from({ length: count }, (_, n) => {
    const vector = items.get(n);
    if (Array.isArray(vector) && vector.length > 0 && vector.every(Number.isFinite)) return Float32Array.from(vector);
    throw faulty(`has no list of numbers for text ${n + 1} of ${count}`);
  });
}
