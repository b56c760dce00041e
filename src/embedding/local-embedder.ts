import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import { SiftqlError } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import type { Embedder, Purpose } from "./embedder.ts";
import type { Outcome, Task } from "./model-process.ts";

interface Running {
  child: ChildProcess;
  waiting: Map<number, (outcome: Outcome) => void>;
}

/**
 * A model in a process of its own, where neither its work nor a crash of its native runtime reaches the server.
 * The process starts on first use and again after a failure, and keeps this one alive only while it is busy.
 */
export class LocalEmbedder implements Embedder {
  readonly #model: string;
  #running: Running | undefined;
  #lastId = 0;

  constructor(model: string) {
    this.#model = model;
  }

  /** The texts are sent one by one, so a query waits for one document at most. */
  async embed(texts: readonly string[], purpose: Purpose, signal: AbortSignal): Promise<Float32Array[]> {
    const vectors: Float32Array[] = [];
    for (const text of texts) vectors.push(await this.#run({ id: ++this.#lastId, text, purpose }, signal));
    return vectors;
  }

  async close(): Promise<void> {
    const child = this.#running?.child;
    this.#running = undefined;
    child?.ref();
    if (child?.kill("SIGKILL")) await once(child, "exit");
  }

  async #run(task: Task, signal: AbortSignal): Promise<Float32Array> {
    signal.throwIfAborted();
    this.#running ??= this.#start();
    const running = this.#running;
    const { child, waiting } = running;
    let abort = (): void => {};
    const outcome = await new Promise<Outcome>((resolve, reject) => {
      abort = () => reject(signal.reason);
      signal.addEventListener("abort", abort);
      waiting.set(task.id, resolve);
      child.channel?.ref();
      child.send(task, () => {});
    }).finally(() => {
      signal.removeEventListener("abort", abort);
      waiting.delete(task.id);
      if (waiting.size === 0) child.channel?.unref();
    });
    if ("vector" in outcome) return outcome.vector;
    if (this.#running === running) await this.close();
    throw new SiftqlError("UNAVAILABLE", `Model ${quote(this.#model)} cannot run: ${outcome.failure}.`);
  }

  #start(): Running {
    // A checkout runs the source, for which Node needs a loader.
    const source = import.meta.url.endsWith(".ts");
    const child = fork(new URL(`./model-process.${source ? "ts" : "js"}`, import.meta.url), [this.#model], {
      execArgv: source ? ["--import", pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href] : [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const waiting: Running["waiting"] = new Map();
    const fail = (failure: string): void => {
      if (this.#running?.child === child) this.#running = undefined;
      for (const [id, resolve] of waiting) resolve({ id, failure });
    };
    child.on("message", (outcome: Outcome) => waiting.get(outcome.id)?.(outcome));
    child.on("error", ({ message }) => fail(message));
    child.on("exit", (code, signal) => fail(`its process ended with ${signal ?? `code ${code}`}`));
    child.unref();
    return { child, waiting };
  }
}
