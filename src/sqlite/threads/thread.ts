import { Worker } from "node:worker_threads";
import { badInput, SiftqlError } from "../../core/errors.ts";
import { engineClosed } from "../store/failures.ts";
import { type Call, fromFailure, type Reply, STOP, type WorkerData } from "./messages.ts";

/** V8 would let it grow to 48 MB in each thread. A batch of an import still dies young in this. */
const YOUNG_GENERATION_MB = 24;
/** Far more than a job needs. But with a limit of 2 GB or more, V8 lets garbage grow to four times what is live. */
const JOB_HEAP_MB = 1_024;

type Methods<Service> = { [Name in keyof Service]: (...args: never[]) => unknown };

interface Running {
  worker: Worker;
  pending: Map<number, { resolve(result: never): void; reject(error: Error): void }>;
  exited: Promise<void>;
}

/** A worker thread that starts on its first call, and again after a crash. It keeps the process alive only while busy. */
export class Thread<Service extends Methods<Service>> {
  readonly #file: URL;
  readonly #data: WorkerData;
  readonly #onCrash: ((threadId: number) => void) | undefined;
  #running: Running | undefined;
  #lastId = 0;
  #closed = false;

  constructor(file: URL, data: WorkerData, onCrash?: (threadId: number) => void) {
    this.#file = file;
    this.#data = data;
    this.#onCrash = onCrash;
  }

  /** How many calls it has yet to answer. */
  get pending(): number {
    return this.#running?.pending.size ?? 0;
  }

  call<Name extends keyof Service & string>(
    method: Name,
    ...args: Parameters<Service[Name]>
  ): Promise<Awaited<ReturnType<Service[Name]>>> {
    return new Promise((resolve, reject) => {
      if (this.#closed) throw engineClosed();
      this.#running ??= this.#start();
      const { worker, pending } = this.#running;
      const id = ++this.#lastId;
      try {
        worker.postMessage({ id, method, args } satisfies Call);
      } catch (error) {
        throw notData(error);
      }
      if (pending.set(id, { resolve, reject }).size === 1) worker.ref();
    });
  }

  /** Resolves once the calls already made are answered and the thread has ended. */
  async close(): Promise<void> {
    this.#closed = true;
    this.#running?.worker.ref();
    this.#running?.worker.postMessage(STOP);
    await this.#running?.exited;
  }

  #start(): Running {
    const worker = new Worker(this.#file, {
      workerData: { ...this.#data, file: this.#file.href },
      execArgv: [],
      resourceLimits: {
        maxYoungGenerationSizeMb: YOUNG_GENERATION_MB,
        ...(["job", "builder"].includes(this.#data.role) && { maxOldGenerationSizeMb: JOB_HEAP_MB }),
      },
    });
    const pending: Running["pending"] = new Map();
    const { threadId } = worker;
    let cause = "it ended";
    worker.on("message", (reply: Reply) => {
      const caller = pending.get(reply.id);
      pending.delete(reply.id);
      if (pending.size === 0 && !this.#closed) worker.unref();
      if ("failure" in reply) caller?.reject(fromFailure(reply.failure));
      else caller?.resolve(reply.result as never);
    });
    worker.on("error", (error) => {
      cause = error.message;
    });
    const exited = new Promise<void>((resolve) => {
      worker.on("exit", () => {
        this.#running = undefined;
        if (!this.#closed) this.#onCrash?.(threadId);
        const message = `The engine's ${this.#data.role} thread failed (${cause}). What it was doing is done wholly or not at all.`;
        for (const { reject } of pending.values()) reject(new SiftqlError("UNAVAILABLE", message));
        resolve();
      });
    });
    worker.unref();
    return { worker, pending, exited };
  }
}

function notData(error: unknown): SiftqlError {
  return error instanceof RangeError
    ? new SiftqlError("LIMIT_EXCEEDED", "A value in the request is nested too deeply.")
    : badInput(`The request holds a value that is not JSON: ${(error as Error).message}`);
}
