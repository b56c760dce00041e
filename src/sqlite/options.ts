import type { Limits } from "../core/limits.ts";
import type { EmbeddingEndpoint } from "../embedding/embedder.ts";

export interface ChangeRetention {
  changes?: number;
  milliseconds?: number;
}

export interface RebuildProgress {
  index: string;
  /** How many documents are indexed, of `total`. */
  documents: number;
  total: number;
  /** True in the last report, whether or not the rebuild succeeded. */
  ended: boolean;
}

export interface EngineOptions {
  /** For decoded index blocks, over all of the engine's threads. */
  cacheBytes?: number;
  limits?: Partial<Limits>;
  /** The path of a module that exports a tokenizer or token filters. */
  plugins?: string;
  /** Kept in the file, so that every process trims the log alike. */
  changeRetention?: ChangeRetention;
  /** An OpenAI-compatible service, which then embeds for every index in place of a local model. */
  embedding?: EmbeddingEndpoint;
  /** False: a missing file is an error. */
  create?: boolean;
  /** False: a short-lived command starts no background merges or embedding, and reads only on the calling thread. */
  background?: boolean;
  /** Told of failures that no caller waits for: those of background work and of `onCommit` listeners. */
  onError?: (error: Error) => void;
  /** Told, a few times a second, how far an index is rebuilt that an older siftql or other plugins built. */
  onRebuild?: (progress: RebuildProgress) => void;
}

/** What each thread needs to open the file for itself. Plain data. */
export interface StoreConfig {
  path: string;
  /** False for a temporary file, which need not survive a power cut. */
  durable: boolean;
  cacheBytes: number;
  limits: Limits;
  plugins: string | undefined;
  changeRetention: ChangeRetention;
  /** For an index whose settings name no embedding model. */
  defaultModel: string;
  /** Shared by all threads. Its one item becomes 1 when the engine closes, and long work then stops. */
  closing: Int32Array;
}
