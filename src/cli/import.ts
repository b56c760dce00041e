import { readFile } from "node:fs/promises";
import { type Command, Option } from "commander";
import { badInput } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";
import { DEFAULT_SETTINGS, type IndexSettingsInput } from "../engine/settings.ts";
import { DATA_FORMATS } from "../ingest/formats.ts";
import { DATE_ORDERS, DECIMAL_MARKS, type ImportOptions, type ImportReport } from "../ingest/options.ts";
import { SEMANTIC_FLAG, turnOnEmbeddings, watchEmbedding } from "./embedding.ts";
import { addEngineOptions, type EngineOptions, openEngineFrom, withEngine, wrongCall } from "./engine-options.ts";
import { repeated, wholeNumber } from "./flag-values.ts";
import { importSummary, importWarnings, shownOn } from "./import-summary.ts";
import { interruptibly } from "./interrupt.ts";
import { counted, examples, JSON_FLAG, type JsonFlag, print, printJson, tell } from "./output.ts";
import { ProgressBar } from "./progress-bar.ts";

type ImportFlags = EngineOptions &
  JsonFlag &
  Omit<ImportOptions, "settings"> & { settings?: string; semantic?: boolean };

export function addImport(program: Command): void {
  const command = program
    .command("import")
    .description("import JSON, NDJSON, CSV or TSV, gzipped or not, a workbook, or a folder of Markdown, HTML and text")
    .argument("<file...>", "files or folders; - is standard input")
    .option("--index <name>", "the index for all the files (default: one named after each)")
    .option("--id-field <field>", "the field that identifies a document")
    .option("--settings <file>", "index settings, as JSON")
    .option("--replace", "swap the index's documents for these, in one step")
    .option("--retype", "with --replace: forget the inferred fields, and take them from the files")
    .option("--allow-empty", "let --replace empty the index when every row was skipped")
    .option(...SEMANTIC_FLAG)
    .option(...JSON_FLAG)
    .addHelpText("after", examples("siftql import products.csv", "cat dump.ndjson | siftql import - --index films"))
    .action(runImport);
  addEngineOptions(addReadOptions(command));
}

/** The flags that a reader's messages name, for any command that reads files. */
export function addReadOptions(command: Command): Command {
  return command
    .optionsGroup("Reading files, where they leave a doubt:")
    .option("--skip-bad", "leave out bad rows and list them, in place of failing")
    .addOption(new Option("--format <format>", "the files' format").choices(DATA_FORMATS))
    .option("--encoding <name>", "such as windows-1251 or shift_jis")
    .option("--delimiter <text>", 'what separates cells, such as ";" or tab')
    .option("--quote <character>", "what quotes cells, or none")
    .option("--header-row <line>", "the line that names the columns; 0 if none does", wholeNumber)
    .addOption(new Option("--decimal <mark>", "the decimal mark").choices(DECIMAL_MARKS))
    .addOption(new Option("--date-order <order>", "how to read 01/02/03").choices(DATE_ORDERS))
    .option("--list <path>", "the list of documents in a JSON object; . for the object itself")
    .option("--sheet <name>", "the sheet of a workbook")
    .option("--split <column>", "make lists of a column's comma-separated values; repeatable", repeated)
    .option("--group-by <column>", "make one document of the rows that share this column's value")
    .optionsGroup("Options:");
}

async function runImport(paths: string[], flags: ImportFlags): Promise<void> {
  if (paths.includes("-") && flags.index === undefined) throw wrongCall("To import standard input, pass --index.");
  const { checkFiles, importFiles, indexNameOf } = await import("../ingest/import-files.ts");
  const settings = flags.settings === undefined ? undefined : await readSettings(flags.settings);
  const pathsByIndex = new Map<string, string[]>();
  for (const path of paths) {
    const index = flags.index ?? indexNameOf(path);
    pathsByIndex.set(index, [...(pathsByIndex.get(index) ?? []), path]);
  }

  const embeds = flags.semantic === true || settings?.embedding !== undefined;
  const bar = new ProgressBar();
  const options: ImportOptions = { ...flags, settings, ...shownOn(bar) };
  const reports: ImportReport[] = [];
  await interruptibly("Interrupted. The import in progress changed nothing.", (signal) =>
    withEngine(openEngineFrom(flags, { background: embeds }), async (engine) => {
      // Each index is a commit of its own, so a fault in a later file has to be found before the first.
      for (const [index, files] of [...pathsByIndex].slice(1)) {
        await checkFiles(engine, files, { ...options, index, signal }).finally(() => bar.clear());
      }
      for (const [index, files] of pathsByIndex) {
        const report = await importFiles(engine, files, { ...options, index, signal }).finally(() => bar.clear());
        reports.push(report);
        if (!flags.json) print(importSummary(report));
        for (const warning of importWarnings(report)) tell(`warning: ${warning}`);
      }
      if (flags.semantic) await turnOnEmbeddings(engine, [...pathsByIndex.keys()]);
      for (const index of pathsByIndex.keys())
        await (embeds ? finishEmbedding(engine, index, signal) : notePending(engine, index));
    }),
  );
  if (flags.json) printJson(reports.length === 1 ? reports[0] : reports);
}

/** The documents are in, so neither a model that is down nor an interrupt fails the import. */
async function finishEmbedding(engine: Engine, index: string, signal: AbortSignal): Promise<void> {
  const error = await watchEmbedding(engine, index, signal);
  if (error) tell(`warning: ${error}`);
  if (error || signal.aborted) await notePending(engine, index);
}

async function notePending(engine: Engine, index: string): Promise<void> {
  const pending = (await engine.embeddingStatus(index))?.pending;
  if (pending)
    tell(
      `"${index}" lacks the vectors of ${counted(pending, "document")}. A server embeds them, as does import --semantic.`,
    );
}

async function readSettings(path: string): Promise<IndexSettingsInput> {
  const { explainUnreadable } = await import("../ingest/bytes/source.ts");
  const { applySettings } = await import("../engine/settings-input.ts");
  const text = await readFile(path, "utf8").catch(explainUnreadable(path));
  try {
    const settings = JSON.parse(text.trim());
    applySettings(DEFAULT_SETTINGS, settings);
    return settings;
  } catch (error) {
    throw badInput(`${path}: ${(error as Error).message}`, { source: path });
  }
}
