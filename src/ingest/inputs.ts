import { stat } from "node:fs/promises";
import { addAbortSignal } from "node:stream";
import { explainUnreadable, Source } from "./bytes/source.ts";
import { textOf } from "./bytes/text.ts";
import { formatOfPath } from "./formats.ts";
import type { ImportOptions } from "./options.ts";
import { isPage, type PageFile, pagesIn } from "./pages/page-files.ts";
import { looksLikeData, readSource } from "./read-source.ts";
import type { Reading, Rows } from "./reading.ts";

export const STANDARD_INPUT = "-";

/** What a path turned out to be. */
export interface Input {
  path: string;
  /** Given, the path is a folder of pages or a single page; else it holds JSON or CSV. */
  pages?: PageFile[];
  /** A pipe, whose content is gone once it is read. */
  isPipe?: boolean;
}

export async function inputAt(path: string, options: ImportOptions): Promise<Input> {
  if (path === STANDARD_INPUT) return { path, isPipe: true };
  const stats = await stat(path).catch(explainUnreadable(path));
  const hasPages = stats.isDirectory() || (stats.isFile() && (await isSinglePage(path, options)));
  return hasPages ? { path, pages: await pagesIn(path, stats.isDirectory()) } : { path, isPipe: !stats.isFile() };
}

async function isSinglePage(path: string, { format, delimiter, encoding }: ImportOptions): Promise<boolean> {
  if (!isPage(path) || format !== undefined || delimiter !== undefined) return false;
  if (!/\.txt(\.gz)?$/i.test(path)) return true;
  const source = await Source.open(path);
  try {
    return !looksLikeData((await textOf(source, { encoding, warn() {}, advance() {} })).head);
  } finally {
    await source.close();
  }
}

export async function* readInput({ path, pages }: Input, reading: Reading, signal?: AbortSignal): Rows {
  if (pages) {
    const { readPages } = await import("./pages/read-pages.ts");
    return yield* readPages(path, pages, reading);
  }
  const source = await (path === STANDARD_INPUT
    ? Source.spool("standard input", signal ? addAbortSignal(signal, process.stdin) : process.stdin)
    : Source.open(path));
  try {
    yield* readSource(source, { ...reading, format: reading.format ?? formatOfPath(path) });
  } finally {
    await source.close();
  }
}
