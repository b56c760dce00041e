import type { Engine } from "../engine/engine.ts";
import { Source } from "./bytes/source.ts";
import { importRows, type RowImportOptions } from "./import-rows.ts";
import type { ImportOptions, ImportReport } from "./options.ts";
import { type ImportPreview, previewRows } from "./preview.ts";
import { readSource } from "./read-source.ts";

export interface StreamImportOptions extends ImportOptions {
  index: string;
  /** What messages call the stream. */
  source?: string;
}

type Options = StreamImportOptions & RowImportOptions;

/** The stream is spooled to its end first, so that the engine never waits for a slow sender. */
export function importStream(
  engine: Engine,
  bytes: AsyncIterable<Uint8Array>,
  options: Options,
): Promise<ImportReport> {
  return spooled(bytes, options, (source) => importRows(engine, (reading) => readSource(source, reading), options));
}

export function previewStream(
  engine: Engine,
  bytes: AsyncIterable<Uint8Array>,
  options: Options,
): Promise<ImportPreview> {
  return spooled(bytes, options, (source) => previewRows(engine, (reading) => readSource(source, reading), options));
}

async function spooled<T>(
  bytes: AsyncIterable<Uint8Array>,
  options: Options,
  use: (source: Source) => Promise<T>,
): Promise<T> {
  const source = await Source.spool(options.source ?? "input", bytes);
  try {
    return await use(source);
  } finally {
    await source.close();
  }
}
