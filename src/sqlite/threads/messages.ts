import { type ErrorData, SiftqlError } from "../../core/errors.ts";
import type { StoreConfig } from "../options.ts";
import { explained } from "../store/failures.ts";

export type Role = "writer" | "reader" | "job" | "builder";

export interface WorkerData {
  role: Role;
  config: StoreConfig;
}

export interface Call {
  id: number;
  method: string;
  args: unknown[];
}

/** Asks a thread to finish its calls, close its connection and end. */
export const STOP = "stop";

/** An error would lose its class and its code on the way, so it crosses as data. */
export type Failure = ErrorData | { message: string; stack: string | undefined };

export type Reply = { id: number; result: unknown } | { id: number; failure: Failure };

export function toFailure(thrown: unknown): Failure {
  const error = explained(thrown);
  return error instanceof SiftqlError ? error.toData() : { message: error.message, stack: error.stack };
}

export function fromFailure(failure: Failure): Error {
  return "code" in failure ? SiftqlError.from(failure) : Object.assign(new Error(), failure);
}
