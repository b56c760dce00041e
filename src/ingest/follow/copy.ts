import { badInput, SiftqlError } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import type { Engine } from "../../engine/engine.ts";
import { underLease } from "../../engine/lease.ts";
import type { ImportedDocument } from "../../engine/writes.ts";
import { withoutSecrets, withSource } from "./address.ts";
import { Documents } from "./documents.ts";
import { resolveIncludes, type TableNode } from "./includes.ts";
import { checkTarget, indexOf, type Link, leaseOf, saveLink } from "./link.ts";
import { type Log, Notices } from "./notices.ts";
import type { Source } from "./source.ts";

export interface CopyOptions extends Link {
  log: Log;
  /** The column that identifies the rows of a view, or of a Postgres table that has no key. */
  idField?: string;
  /** Lets the copy take the place of documents that came from no table. */
  replace?: boolean;
}

/** Makes the index equal to the table, which it only reads. Returns the number of documents. */
export function copyOnce(engine: Engine, options: CopyOptions, signal: AbortSignal): Promise<number> {
  const notices = new Notices(options.log);
  return withSource(options.source, { notices, readonly: true, signal }, async (source) => {
    const link = linkOf(options);
    const documents = new Documents(await describe(source, options, notices), notices);
    await checkTarget(engine, link, options.replace);
    if (await underLease(engine.records, leaseOf(link), signal, () => copyTable(engine, documents, link, notices))) {
      return engine.countDocuments(link.index);
    }
    throw new SiftqlError("UNAVAILABLE", `Another process is keeping index "${link.index}" equal to a table.`);
  });
}

export function linkOf({ source, table, index, include }: CopyOptions): Link {
  return { source: withoutSecrets(source), table, index, include };
}

/** The table and its includes, as they are defined now. */
export async function describe(source: Source, options: CopyOptions, log: Log): Promise<TableNode> {
  const { idField, include = [] } = options;
  const table = await source.table(options.table, idField);
  if (idField !== undefined && idField !== table.idField) {
    log.warn(`Table ${quote(table.name)} has a key of its own, so its ids are in ${quote(table.idField)}.`);
  }
  return resolveIncludes(source, table, include);
}

/** Swaps the index's documents for the table's rows, in one step. */
export async function copyTable(engine: Engine, documents: Documents, link: Link, notices: Notices): Promise<void> {
  await saveLink(engine, link);
  const { repeated, warnings } = await engine.importDocuments({
    index: link.index,
    documents: toImport(documents),
    settings: { idField: documents.table.idField },
    replace: true,
    allowEmpty: true,
    onBadDocument: (message) => notices.warn(leftOut(message)),
  });
  await saveLink(engine, link, (await indexOf(engine, link))?.id);
  for (const id of repeated.ids) documents.noteSharedId(id);
  for (const warning of warnings) notices.warn(warning);
}

/** The warning for a row that the engine refused. It drops the import's ", document 12", which names no row. */
export function leftOut(message: string): string {
  return `${message.replace(/, document \d+/, "")} The row is left out.`;
}

async function* toImport(documents: Documents): AsyncGenerator<ImportedDocument[]> {
  const { table, label } = documents;
  const seen = new Set<string>();
  for await (const batch of documents.scan()) {
    for (const { id } of table.isKeyAssumed ? batch : []) {
      if (seen.has(id)) {
        throw badInput(
          `${quote(table.name)} has no key, and several of its rows have ${quote(id)} in ${quote(table.idField)}. Name a unique column with siftql follow --id-field.`,
        );
      }
      seen.add(id);
    }
    yield batch.map(({ id, data }) => ({ id, data, source: label }));
  }
}
