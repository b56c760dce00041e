/** The program that runs one local model for a `LocalEmbedder`. It ends with its parent. */
import type { Purpose } from "./embedder.ts";
import { loadModel } from "./onnx-model.ts";

export interface Task {
  id: number;
  text: string;
  purpose: Purpose;
}

export type Outcome = { id: number; vector: Float32Array } | { id: number; failure: string };

const model = loadModel(process.argv[2]);
// Each task reports it.
model.catch(() => {});

async function run({ id, text, purpose }: Task): Promise<Outcome> {
  try {
    return { id, vector: await (await model)(text, purpose) };
  } catch (error) {
    const { message, cause } = error as Error;
    return { id, failure: cause instanceof Error ? `${message} (${cause.message})` : message };
  }
}

process.on("message", async (task: Task) => process.send?.(await run(task), () => {}));
process.on("disconnect", () => process.exit());
// A terminal sends it to the whole group, and the parent decides when to stop.
process.on("SIGINT", () => {});
