import { badInput, SiftqlError } from "../../core/errors.ts";
import { isJsonObject, type JsonObject } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { findIndex } from "../../engine/access.ts";
import type { Engine } from "../../engine/engine.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import { checkNewName, namesOf } from "../../engine/names.ts";
import { displayName } from "./address.ts";

const KIND = "followed table";

/** An index, and the table that it is to equal. */
export interface Link {
  /** A SQLite file, or a Postgres URL. Only one that has no password may be saved. */
  source: string;
  table: string;
  index: string;
  /** Paths to the related tables whose rows are nested in the documents. */
  include?: readonly string[];
}

/** `order items (old)` gives `order-items-old`. */
export function indexNameFor(table: string): string {
  const words = table.normalize().match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}_-]*/gu);
  if (!words) throw badInput(`Cannot name an index after the table ${quote(table)}. Name it with --index.`);
  return words.join("-");
}

export async function indexOf(engine: Engine, { index }: Link): Promise<IndexInfo | undefined> {
  return findIndex(await engine.listIndexes(), index, []);
}

/** Refuses a name that no index can take, and an index whose documents exist nowhere else. */
export async function checkTarget(engine: Engine, link: Link, replace = false): Promise<void> {
  const index = await indexOf(engine, link);
  if (!index) {
    const taken = (await engine.listIndexes()).flatMap(namesOf);
    return checkNewName(link.index, taken);
  }
  const record = await engine.records.get(KIND, link.index);
  const isCopy = isJsonObject(record) && (record.indexId ?? index.id) === index.id;
  if (replace || isCopy || (await engine.countDocuments(link.index)) === 0) return;
  throw new SiftqlError(
    "ALREADY_EXISTS",
    `Index "${link.index}" has documents that came from no table, and following would delete them. Run siftql follow with another --index, or with --replace.`,
    { index: link.index },
  );
}

/** Without `indexId`, it notes that a copy has begun. */
export function saveLink(engine: Engine, link: Link, indexId?: string): Promise<void> {
  const { source, table, index, include = [] } = link;
  return engine.records.put(KIND, index, { source, table, include: [...include], indexId: indexId ?? null });
}

/** Whether the index holds a complete copy of this very table, with the same includes. */
export async function isLinked(engine: Engine, link: Link, { id }: IndexInfo): Promise<boolean> {
  const record = await engine.records.get(KIND, link.index);
  const summary = ({ source, table, include = [] }: Link): string =>
    JSON.stringify([displayName(source), table.toLowerCase(), include]);
  return isJsonObject(record) && record.indexId === id && summary(linkIn(record, link.index)) === summary(link);
}

export async function listLinks({ records }: Pick<Engine, "records">): Promise<Link[]> {
  return (await records.list(KIND)).flatMap(({ name, value }) => (isJsonObject(value) ? [linkIn(value, name)] : []));
}

/** A record of format 1 calls its source `file`. */
function linkIn({ source, file, table, include }: JsonObject, index: string): Link {
  const paths = Array.isArray(include) ? include.map(String) : [];
  return { source: String(source ?? file), table: String(table), index, include: paths };
}

/** The lease of whoever writes a table's rows into the index. */
export function leaseOf({ index }: Link): string {
  return `follow ${index}`;
}
