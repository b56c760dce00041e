/** Compiles the index's kernels from AssemblyScript, unless they are newer than their source. */
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../src/index/kernels/assembly", import.meta.url));
/** What `#kernels` in package.json stands for. */
const OUTPUT = fileURLToPath(new URL("../dist/kernels.wasm", import.meta.url));
const FLAGS = "-O3 --noAssert --runtime stub --enable simd --initialMemory 1 --use abort=".split(" ");

const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

export async function buildKernels(): Promise<void> {
  if (readdirSync(SOURCE).every((name) => changedAt(join(SOURCE, name)) < changedAt(OUTPUT))) return;
  // By a variable, since the compiler's types declare AssemblyScript's globals for the whole program.
  const compiler = "assemblyscript/asc";
  const { main } = await import(compiler);
  const { error, stderr } = await main([join(SOURCE, "index.ts"), "--outFile", OUTPUT, ...FLAGS]);
  if (error) throw new Error(`The kernels do not compile:\n${stderr}`);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) await buildKernels();
