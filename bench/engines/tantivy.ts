import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Dataset } from "../data/dataset.ts";
import { CACHE, progress, scratchFolder } from "../run.ts";
import { HITS, type Search } from "./contender.ts";

/** That of its makers' Python package. */
export const TANTIVY_VERSION = "0.27.0";
const ENVIRONMENT = join(CACHE, "tantivy");
const SCRIPT = fileURLToPath(new URL("./tantivy_peer.py", import.meta.url));

export interface Timed {
  milliseconds: number;
  hits: number;
}

/** Runs each list of searches in turn. They are timed inside tantivy's process, from parsing to reading the hits. */
export function timeTantivy({ file }: Dataset, fields: readonly string[], searches: readonly Search[][]): Timed[][] {
  const python = join(ENVIRONMENT, "bin/python");
  if (!existsSync(python)) execFileSync("python3", ["-m", "venv", ENVIRONMENT]);
  execFileSync(python, ["-m", "pip", "install", "--quiet", `tantivy==${TANTIVY_VERSION}`], { stdio: "pipe" });
  progress("tantivy");
  const input = JSON.stringify({ file, fields, searches, folder: scratchFolder(), limit: HITS });
  return JSON.parse(execFileSync(python, [SCRIPT], { input, encoding: "utf8", maxBuffer: Number.POSITIVE_INFINITY }));
}
