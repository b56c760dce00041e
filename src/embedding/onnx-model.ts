import { readFile } from "node:fs/promises";
import { availableParallelism } from "node:os";
import { Tokenizer } from "@huggingface/tokenizers";
import type { Tensor } from "onnxruntime-node";
import { configOf, type Pooling } from "../engine/models.ts";
import type { Purpose } from "./embedder.ts";
import { ModelFiles } from "./model-files.ts";

/** The quantised one first: it is a quarter of the size, and faster. */
const WEIGHTS = ["onnx/model_quantized.onnx", "onnx/model.onnx", "model_quantized.onnx", "model.onnx"];
/** For a model that states none. Few are trained on more, and attention's cost grows with the square. */
const DEFAULT_TOKENS = 256;
const MAX_THREADS = 4;

export type Model = (text: string, purpose: Purpose) => Promise<Float32Array>;

/** It takes one text at a time: a batch is no faster on a processor, and a quantised model's answer would depend on it. */
export async function loadModel(name: string): Promise<Model> {
  const { InferenceSession, Tensor } = await import("onnxruntime-node").catch((error) => {
    if (error.code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new Error('the runtime for local models is missing. Run "npm install --ignore-scripts onnxruntime-node"');
  });
  const files = new ModelFiles(name);
  const tokenizer = new Tokenizer(
    JSON.parse(await readFile(await files.require("tokenizer.json"), "utf8")),
    await files.json("tokenizer_config.json"),
  );
  const session = await InferenceSession.create(await files.require(...WEIGHTS), {
    // One core is left for searches.
    intraOpNumThreads: Math.max(1, Math.min(MAX_THREADS, availableParallelism() - 1)),
    logSeverityLevel: 3,
  });
  const { pooling, prefixes, maxTokens } = await usageOf(name, files);
  const closing = tokenizer.encode("").ids.length > 0 ? 1 : 0;

  return async (text, purpose) => {
    const { ids }: { ids: number[] } = tokenizer.encode(prefixes[purpose] + text);
    if (ids.length > maxTokens) ids.splice(maxTokens - closing, ids.length - maxTokens);
    const row = (values: readonly number[]): Tensor =>
      new Tensor("int64", BigInt64Array.from(values, BigInt), [1, values.length]);
    const inputs: Record<string, number[]> = {
      input_ids: ids,
      attention_mask: ids.map(() => 1),
      token_type_ids: ids.map(() => 0),
      position_ids: ids.map((_, position) => position),
    };
    const outputs = await session.run(
      Object.fromEntries(session.inputNames.map((key) => [key, row(inputs[key] ?? [])])),
    );
    return pool(outputs.sentence_embedding ?? outputs[session.outputNames[0]], pooling);
  };
}

/** What the files of sentence-transformers say, and else what is known of the model's family. */
async function usageOf(
  name: string,
  files: ModelFiles,
): Promise<{ pooling: Pooling; prefixes: Record<Purpose, string>; maxTokens: number }> {
  const [modes, { prompts = {} }, { max_seq_length = DEFAULT_TOKENS }, { _name_or_path = "" }] = await Promise.all([
    files.json<Record<string, boolean>>("1_Pooling/config.json"),
    files.json<{ prompts: Record<string, string> }>("config_sentence_transformers.json"),
    files.json<{ max_seq_length: number }>("sentence_bert_config.json"),
    files.json<{ _name_or_path: string }>("config.json"),
  ]);
  const { pooling, prefixes } = configOf(`${_name_or_path} ${name}`);
  const stated = {
    cls: modes.pooling_mode_cls_token,
    last: modes.pooling_mode_lasttoken,
    mean: modes.pooling_mode_mean_tokens,
  };
  return {
    pooling: (["cls", "last", "mean"] as const).find((mode) => stated[mode]) ?? pooling,
    prefixes: {
      query: prompts.query || prefixes.query,
      document: prompts.document || prompts.passage || prefixes.document,
    },
    maxTokens: max_seq_length,
  };
}

/** One vector from those of the tokens. An output that is pooled already counts as one token. */
function pool({ data, dims }: Tensor, pooling: Pooling): Float32Array {
  const values = data as Float32Array;
  const width = dims[dims.length - 1];
  if (pooling !== "mean") return pooling === "cls" ? values.slice(0, width) : values.slice(-width);
  const sum = new Float32Array(width);
  for (let at = 0; at < values.length; at += width) for (let n = 0; n < width; n++) sum[n] += values[at + n];
  return sum;
}
