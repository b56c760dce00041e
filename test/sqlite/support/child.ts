import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { built } from "../../support/built.ts";

export interface Child {
  process: ChildProcess;
  /** What it has printed so far. */
  lines: string[];
  firstLine: Promise<unknown>;
  /** Its exit code, once all that it printed is in `lines`. */
  ended: Promise<number | null>;
}

/** Runs one of the scenarios of scenarios.ts in a process of its own, by way of the command `wrapper`. */
export function startChild(scenario: string, args: readonly string[], wrapper: readonly string[] = []): Child {
  const [program, ...rest] = [
    ...wrapper,
    process.execPath,
    built("test/sqlite/support/scenarios.ts"),
    scenario,
    ...args,
  ];
  const child = spawn(program, rest, { stdio: ["ignore", "pipe", "inherit"] });
  const lines: string[] = [];
  const output = createInterface({ input: child.stdout }).on("line", (line) => lines.push(line));
  const ended = once(child, "close").then(([code]) => code);
  onTestFinished(() => void child.kill("SIGKILL"));
  return { process: child, lines, firstLine: Promise.race([once(output, "line"), ended]), ended };
}
