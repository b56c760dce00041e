/** Many models expect a query and a document to be marked as such. */
export type Purpose = "query" | "document";

/** Turns texts into vectors. It throws a `SiftqlError`: BAD_USER_INPUT when it refuses the texts, else UNAVAILABLE. */
export interface Embedder {
  /** One vector for each text, in their order. */
  embed(texts: readonly string[], purpose: Purpose, signal: AbortSignal): Promise<Float32Array[]>;
  close(): Promise<void>;
}

/** An OpenAI-compatible service, which then embeds for every index. */
export interface EmbeddingEndpoint {
  /** With or without the final `/embeddings`. */
  url: string;
  /** Sent as a bearer token, and never stored. */
  key?: string;
}
