import { type MessagePort, parentPort, workerData } from "node:worker_threads";
import { Store } from "../store/store.ts";
import { builderService } from "./builder-service.ts";
import { jobService } from "./job-service.ts";
import { type Call, type Reply, STOP, toFailure, type WorkerData } from "./messages.ts";
import { readerService } from "./reader-service.ts";
import { writerService } from "./writer-service.ts";

type Service = Record<string, (...args: never[]) => unknown>;

const SERVICES = { writer: writerService, reader: readerService, job: jobService, builder: builderService };

async function serve(port: MessagePort, { role, config, file }: WorkerData & { file: string }): Promise<void> {
  const store = await Store.open(config);
  const service: Service = SERVICES[role](store, new URL(file));
  const running = new Set<Promise<void>>();

  async function answer({ id, method, args }: Call): Promise<void> {
    try {
      port.postMessage({ id, result: await service[method](...(args as never[])) } satisfies Reply);
    } catch (error) {
      port.postMessage({ id, failure: toFailure(error) } satisfies Reply);
    }
  }

  async function stop(): Promise<void> {
    await Promise.all(running);
    service.stop?.();
    store.db.close();
    process.exit();
  }

  port.on("message", (message: Call | typeof STOP) => {
    if (message === STOP) return stop();
    const call = answer(message).then(() => void running.delete(call));
    running.add(call);
  });
  port.on("messageerror", (error) => {
    throw error;
  });
}

if (parentPort) await serve(parentPort, workerData);
