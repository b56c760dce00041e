import { basename, resolve } from "node:path";
import { badInput } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";
import { type ImportTarget, importRows, indexNamed } from "./import-rows.ts";
import { type Input, inputAt, readInput, STANDARD_INPUT } from "./inputs.ts";
import type { ImportOptions, ImportReport } from "./options.ts";
import { deleteRemainsOf, digestOf, hasOtherWrites, originOf, setOrigin } from "./origin.ts";
import { withPageSettings } from "./pages/page-files.ts";
import type { Reading, Rows } from "./reading.ts";
import { rehearsalOn } from "./rehearsal.ts";

/** `Blog Posts (2).csv.gz` gives `Blog-Posts-2`. */
export function indexNameOf(path: string): string {
  if (path === STANDARD_INPUT) throw badInput("Standard input has no name. Name the index with --index.");
  const name = basename(resolve(path))
    .replace(/\.gz$/i, "")
    .replace(/(?<=.)\.[a-z]\w*$/i, "")
    .normalize()
    .replace(/[^\p{L}\p{M}\p{N}_-]+/gu, "-")
    .replace(/^[_-]+|[_-]+$/g, "");
  if (name === "") throw badInput(`Cannot name an index after ${path}. Name it with --index.`);
  return name;
}

/** Imports files and folders into one index, all or nothing. The index is named after the first, unless given. */
export async function importFiles(
  engine: Engine,
  paths: readonly string[],
  options: ImportOptions = {},
): Promise<ImportReport> {
  if (paths.length === 0) throw badInput("Name a file to import.");
  const inputs = await Promise.all(paths.map((path) => inputAt(path, options)));
  return importInputs(engine, inputs, { ...options, index: options.index ?? indexNameOf(paths[0]) });
}

/** Throws what importing the files would, and writes nothing. A pipe can be read only once, and is passed over. */
export async function checkFiles(
  engine: Engine,
  paths: readonly string[],
  options: ImportOptions & { index: string },
): Promise<void> {
  const inputs = await Promise.all(paths.map((path) => inputAt(path, options)));
  const lasting = inputs.filter(({ isPipe }) => !isPipe);
  await readInto(rehearsalOn(engine), lasting, { ...options, onSkip: undefined });
}

/**
 * Undefined when the file is as it was at its last import. In an index that was made from this file, the rows that
 * the file has lost are deleted. Documents that came from elsewhere stay, unless the file has their ids.
 */
export async function importUnlessUnchanged(
  engine: Engine,
  path: string,
  options: ImportOptions = {},
): Promise<ImportReport | undefined> {
  const index = options.index ?? indexNameOf(path);
  const input = await inputAt(path, options);
  const origin = input.isPipe ? undefined : await originOf(engine, index);
  if (origin && origin.digest === (await digestOf(input))) return undefined;
  if (!origin?.isSole || origin.path !== resolve(path)) return importInputs(engine, [input], { ...options, index });
  const replace = options.replace || !(await hasOtherWrites(engine, index, origin));
  // Should the clock have been set back, the new rows must not pass for the old.
  const ended = Math.min(origin.ended, Date.now() - 1);
  const report = await importInputs(engine, [input], { ...options, index, replace });
  if (!replace) await deleteRemainsOf(engine, index, { ...origin, ended });
  return report;
}

async function importInputs(
  engine: Engine,
  inputs: readonly Input[],
  options: ImportOptions & { index: string },
): Promise<ImportReport> {
  const existing = await indexNamed(engine, options.index);
  const before = await originOf(engine, options.index);
  const [input] = inputs;
  const began = Date.now();
  const [report, digest] = await Promise.all([
    readInto(engine, inputs, options),
    inputs.length === 1 && !input.isPipe ? digestOf(input) : undefined,
  ]);

  const path = resolve(input.path);
  const isSole = !existing || options.replace === true || (before?.isSole === true && before.path === path);
  await setOrigin(engine, report.indexName, digest === undefined ? undefined : { path, digest, isSole, began });
  return report;
}

async function readInto(
  target: ImportTarget,
  inputs: readonly Input[],
  options: ImportOptions & { index: string },
): Promise<ImportReport> {
  async function* read(reading: Reading): Rows {
    for (const input of inputs) yield* readInput(input, reading, options.signal);
  }
  const settings = inputs.some(({ pages }) => pages)
    ? withPageSettings(options.settings, await indexNamed(target, options.index))
    : options.settings;
  return importRows(target, read, { ...options, settings });
}
