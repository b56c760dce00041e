import { type ChildProcessWithoutNullStreams as Child, spawn } from "node:child_process";
import { once } from "node:events";
import { text } from "node:stream/consumers";
import { built } from "./built.ts";

const MAIN = built("src/cli/main.ts");

interface CliOptions {
  cwd?: string;
  env?: NodeJS.ProcessEnv;
  input?: string | Uint8Array;
}

export interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** Starts the real command. The caller ends it. */
export function spawnCli(args: readonly string[], { cwd, env }: CliOptions = {}): Child {
  return spawn(process.execPath, [MAIN, ...args], { cwd, env: { ...process.env, ...env } });
}

/** Resolves once the process has ended. */
export async function outcomeOf(child: Child): Promise<Outcome> {
  const [stdout, stderr, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { code, stdout, stderr };
}

/** Runs the real command to its end, with `input` as its standard input. */
export function runCli(args: readonly string[], { input, ...options }: CliOptions = {}): Promise<Outcome> {
  const child = spawnCli(args, options);
  child.stdin.end(input);
  return outcomeOf(child);
}
