/** Small enough to embed on a laptop's processor, and trained on questions as well as on paraphrases. */
export const DEFAULT_LOCAL_MODEL = "Xenova/all-MiniLM-L6-v2";
export const DEFAULT_REMOTE_MODEL = "text-embedding-3-small";

export type Pooling = "mean" | "cls" | "last";

/** How a model must be used. Its files often do not say, as with ONNX exports. */
export interface ModelConfig {
  pooling: Pooling;
  prefixes: { query: string; document: string };
  /** About the similarity of two texts that have nothing in common. */
  unrelated: number;
}

const PLAIN: ModelConfig = { pooling: "mean", prefixes: { query: "", document: "" }, unrelated: 0 };
const INSTRUCTED = { query: "Represent this sentence for searching relevant passages: ", document: "" };

const FAMILIES: [name: RegExp, config: Partial<ModelConfig>][] = [
  [/\be5-(?:small|base|large)/, { prefixes: { query: "query: ", document: "passage: " }, unrelated: 0.7 }],
  [/\bbge-\w+-en\b|\bmxbai-embed-large/, { pooling: "cls", prefixes: INSTRUCTED, unrelated: 0.35 }],
  [/\bbge-/, { pooling: "cls", unrelated: 0.3 }],
  [/\barctic-embed-\w+-v2/, { pooling: "cls", prefixes: { query: "query: ", document: "" } }],
  [/\barctic-embed/, { pooling: "cls", prefixes: INSTRUCTED }],
  [/\bnomic-embed-text/, { prefixes: { query: "search_query: ", document: "search_document: " }, unrelated: 0.35 }],
  [/\bgte-(?:small|base|large)$|\bada-002/, { unrelated: 0.68 }],
  [/\bgte-|\bgranite-embedding|-dot-v1/, { pooling: "cls" }],
  [/\bqwen3-embedding/, { pooling: "last" }],
];

export function configOf(model: string): ModelConfig {
  return { ...PLAIN, ...FAMILIES.find(([name]) => name.test(model.toLowerCase()))?.[1] };
}
