import { LRUCache } from "lru-cache";
import { badInput, SiftqlError } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import { DEFAULT_LOCAL_MODEL, DEFAULT_REMOTE_MODEL } from "../engine/models.ts";
import type { QueryVectors, Unembedded } from "../engine/prepare/meaning.ts";
import { MAX_DIMENSIONS, toVector, type Vector } from "../engine/vector.ts";
import type { Embedder, EmbeddingEndpoint } from "./embedder.ts";

const CACHED_QUERIES = 2_000;
/** The most that some services take. */
const TEXTS_PER_REQUEST = 32;
/** How long a search waits for its query's vector. A local model may first have to load. */
const PATIENCE_MS = { remote: 2_000, local: 8_000 };
/** After a failure, searches go on by words for this long, plus twice what the failure took. */
const REST_MS = 500;
/** Texts that a service refuses are tried again at these shares of their length, in case they were too long. */
const SHORTENED = [1 / 2, 1 / 8];

/** The models of one engine. Nothing is loaded until a text is to be embedded. */
export class Embedders {
  readonly #endpoint: EmbeddingEndpoint | undefined;
  readonly #onError: (error: Error) => void;
  readonly #byModel = new Map<string, Promise<Embedder>>();
  readonly #queries = new LRUCache<string, Promise<Vector | undefined>>({ max: CACHED_QUERIES });
  readonly #outages = new Map<string, { message: string; until: number }>();
  #closed = false;

  constructor(endpoint: EmbeddingEndpoint | undefined, onError: (error: Error) => void = () => {}) {
    this.#endpoint = endpoint && { ...endpoint, url: embeddingsUrl(endpoint.url) };
    this.#onError = onError;
  }

  get defaultModel(): string {
    return defaultModelOf(this.#endpoint);
  }

  /** A service is sent several requests at once, since each spends most of its time waiting. */
  get textsAtOnce(): number {
    return this.#endpoint ? 8 * TEXTS_PER_REQUEST : TEXTS_PER_REQUEST;
  }

  /** Why the model last failed a query, unless it has answered since. */
  outage(model: string | undefined): string | undefined {
    return this.#outages.get(model ?? "")?.message;
  }

  /** Never fails: a model that is down, or too slow for the deadline, is given no vector. */
  async queries({ text, models }: Unembedded, deadline = Number.POSITIVE_INFINITY): Promise<QueryVectors> {
    const patience = Math.min(this.#endpoint ? PATIENCE_MS.remote : PATIENCE_MS.local, (deadline - Date.now()) / 2);
    const vectors = await Promise.all(
      models.map((model) => this.#query(model, text, Math.max(1, Math.floor(patience)))),
    );
    return new Map(models.map((model, n) => [model, vectors[n]]));
  }

  /** One for each text: null for one that the model refuses, or sees no meaning in. */
  async documents(model: string, texts: readonly string[], signal: AbortSignal): Promise<(Vector | null)[]> {
    const embedder = await this.#of(model);
    const embed = async (some: readonly string[]): Promise<(Vector | null)[]> =>
      (await embedder.embed(some, "document", signal)).map((numbers) => vectorOf(numbers, model) ?? null);
    const unlessRefused = (some: readonly string[]): Promise<(Vector | null)[] | undefined> =>
      embed(some).catch((error) => {
        if (error.code !== "BAD_USER_INPUT") throw error;
        return undefined;
      });
    const apart = async (some: readonly string[]): Promise<(Vector | null)[]> => {
      const half = some.length >> 1;
      const either = async (part: readonly string[]) => (await unlessRefused(part)) ?? apart(part);
      if (half > 0) return [...(await either(some.slice(0, half))), ...(await either(some.slice(half)))];
      for (const share of SHORTENED) {
        const found = await unlessRefused([some[0].slice(0, Math.ceil(some[0].length * share))]);
        if (found) return found;
      }
      return [null];
    };

    const request = async (batch: readonly string[]): Promise<(Vector | null)[]> => {
      const whole = await unlessRefused(batch);
      // If a plain word is refused too, the fault is not the texts'.
      if (!whole) await embed(["text"]);
      return whole ?? apart(batch);
    };

    const vectors: (Vector | null)[] = [];
    for (const round of slices(texts, this.textsAtOnce)) {
      vectors.push(...(await Promise.all(slices(round, TEXTS_PER_REQUEST).map(request))).flat());
    }
    this.#outages.delete(model);
    return vectors;
  }

  /** Loads a local model before a search needs it. */
  warmUp(model: string): void {
    if (!this.#endpoint) void this.#query(model, "search", 60_000);
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all(Array.from(this.#byModel.values(), async (embedder) => (await embedder).close()));
  }

  #query(model: string, text: string, patience: number): Promise<Vector | undefined> | undefined {
    const key = `${model}\n${text}`;
    if (this.#queries.has(key)) return this.#queries.get(key);
    const started = Date.now();
    if (started < (this.#outages.get(model)?.until ?? 0)) return undefined;
    const embed = async (): Promise<Vector | undefined> => {
      const signal = AbortSignal.timeout(patience);
      try {
        const [numbers] = await (await this.#of(model)).embed([text], "query", signal);
        this.#outages.delete(model);
        return vectorOf(numbers, model);
      } catch (cause) {
        this.#queries.delete(key);
        // One query that is refused says nothing of the next.
        if (this.#closed || (cause as SiftqlError).code === "BAD_USER_INPUT") return undefined;
        const message = signal.aborted ? `Model ${quote(model)} took over ${patience} ms.` : (cause as Error).message;
        if (!this.#outages.has(model)) this.#onError(new Error(`Searches go on by words alone. ${message}`));
        // A local model that is slow is still loading, and may well answer the next query.
        const rest = signal.aborted && !this.#endpoint ? 0 : REST_MS + 2 * (Date.now() - started);
        this.#outages.set(model, { message, until: Date.now() + rest });
        return undefined;
      }
    };
    const vector = embed();
    this.#queries.set(key, vector);
    return vector;
  }

  async #of(model: string): Promise<Embedder> {
    if (this.#closed) throw new SiftqlError("UNAVAILABLE", "The engine is closed.");
    const endpoint = this.#endpoint;
    const embedder =
      this.#byModel.get(model) ??
      (endpoint
        ? import("./remote-embedder.ts").then(({ RemoteEmbedder }) => new RemoteEmbedder(endpoint, model))
        : import("./local-embedder.ts").then(({ LocalEmbedder }) => new LocalEmbedder(model)));
    this.#byModel.set(model, embedder);
    return embedder;
  }
}

/** Throws for an endpoint that is no URL. */
export function defaultModelOf(endpoint: EmbeddingEndpoint | undefined): string {
  return endpoint && embeddingsUrl(endpoint.url) ? DEFAULT_REMOTE_MODEL : DEFAULT_LOCAL_MODEL;
}

function embeddingsUrl(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (!url || !/^https?:$/.test(url.protocol) || url.username || url.password) {
    throw badInput(
      "The embedding URL must be an http or https URL without a password, such as http://localhost:11434/v1.",
    );
  }
  url.pathname = `${url.pathname.replace(/(?:\/embeddings)?\/*$/, "")}/embeddings`;
  return url.href;
}

function vectorOf(numbers: Float32Array, model: string): Vector | undefined {
  if (numbers.length <= MAX_DIMENSIONS) return toVector(numbers);
  const message = `Model ${quote(model)} gives ${numbers.length} numbers, and a vector has at most ${MAX_DIMENSIONS}.`;
  throw new SiftqlError("UNSUPPORTED", message);
}

function slices<T>(items: readonly T[], size: number): T[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, n) => items.slice(n * size, (n + 1) * size));
}
