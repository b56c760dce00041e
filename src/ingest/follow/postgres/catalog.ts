import { badInput } from "../../../core/errors.ts";
import { didYouMeanHint } from "../../../core/nearest-name.ts";
import { quote } from "../../../core/quote.ts";
import type { ForeignKey } from "../source.ts";
import type { Connection } from "./connection.ts";

/** What siftql needs to know of a table or a view. */
export interface Relation {
  oid: number;
  name: string;
  /** With its schema, and quoted. */
  sql: string;
  /** `relkind`: `r` for a table, `p` for a partitioned one, and others for views and foreign tables. */
  kind: string;
  columns: Column[];
  /** The primary key, else the replica identity index, else another unique index on columns that are never NULL. */
  key: string[] | null;
  /** Itself, with its partitions or child tables. */
  family: Member[];
  /** Changes with its definition, and when its rows are rewritten by a command that replication does not report. */
  version: string;
}

export interface Column {
  name: string;
  /** As a cast would name it. */
  type: string;
  /** The type beneath any domains and arrays. */
  base: string;
  isList: boolean;
  isComposite: boolean;
  isGenerated: boolean;
  isReadable: boolean;
}

export interface Member {
  oid: number;
  sql: string;
  kind: string;
  isLogged: boolean;
  /** Whether it has a primary key that is not deferrable. A deferrable one cannot be a replica identity. */
  hasPrimaryKey: boolean;
  /** The columns by which replication names an old row: all, some, or with no replica identity none. */
  identity: "full" | string[] | null;
}

/** The SQL for the names of some columns of a table, in the given order. */
const namesOf = (table: string, numbers: string): string => `(
  SELECT json_agg(attname ORDER BY ordinal) FROM unnest(${numbers}) WITH ORDINALITY n(number, ordinal)
  JOIN pg_attribute ON attrelid = ${table} AND attnum = number)`;

const INDEX_KEY = "(i.indkey::int2[])[0:i.indnkeyatts - 1]";
const IS_PLAIN_UNIQUE = "i.indisunique AND i.indisvalid AND i.indpred IS NULL AND i.indexprs IS NULL";
const qualified = (table: string): string => `format('%s.%I', ${table}.relnamespace::regnamespace, ${table}.relname)`;

const FAMILY = `pg_class m WHERE m.oid = ANY (ARRAY(
  WITH RECURSIVE family(oid) AS (SELECT c.oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = oid)
  SELECT oid FROM family))`;

/** A catalog row's xmin changes whenever the row does. VACUUM and ANALYZE leave it alone. */
const VERSION = `md5(concat_ws('/',
  (SELECT string_agg(concat_ws(' ', m.oid, m.relname, m.relnamespace, m.relfilenode, m.relreplident,
     (SELECT sum(xmin::text::int8) FROM pg_index WHERE indrelid = m.oid AND indisunique)), ',' ORDER BY m.oid) FROM ${FAMILY}),
  (SELECT sum(xmin::text::int8) FROM pg_attribute WHERE attrelid = c.oid),
  (SELECT sum(oid::int8) FROM pg_constraint WHERE conrelid = c.oid AND contype = 'f'),
  (SELECT sum(xmin::text::int8) FROM pg_enum)))`;

/** The SQL for the versions of the relations whose oids are `$1`, in their order. One that is gone has none. */
export const VERSIONS = `(SELECT string_agg(${VERSION}, '' ORDER BY ordinal)
  FROM unnest($1::oid[]) WITH ORDINALITY n(oid, ordinal) JOIN pg_class c USING (oid))`;

const COLUMNS = `(
  SELECT json_agg(json_build_object(
    'name', attname, 'type', format_type(atttypid, -1), 'base', typname, 'isList', is_list,
    'isComposite', typtype = 'c', 'isGenerated', attgenerated <> '',
    'isReadable', has_column_privilege(attrelid, attnum, 'SELECT')) ORDER BY attnum)
  FROM pg_attribute, LATERAL (
    WITH RECURSIVE layers(oid, depth, is_list) AS (
      SELECT atttypid, 0, false UNION ALL
      SELECT CASE typtype WHEN 'd' THEN typbasetype ELSE typelem END, depth + 1, is_list OR typtype <> 'd'
      FROM layers JOIN pg_type USING (oid) WHERE typtype = 'd' OR typcategory = 'A')
    SELECT typname, typtype, is_list FROM layers JOIN pg_type USING (oid) ORDER BY depth DESC LIMIT 1) base
  WHERE attrelid = c.oid AND attnum > 0 AND NOT attisdropped)`;

const KEY = `(
  SELECT ${namesOf("c.oid", INDEX_KEY)} FROM pg_index i
  WHERE indrelid = c.oid AND ${IS_PLAIN_UNIQUE}
    AND NOT EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attnum = ANY (${INDEX_KEY}) AND NOT attnotnull)
  ORDER BY indisprimary DESC, indisreplident DESC, indnkeyatts, indexrelid LIMIT 1)`;

const MEMBERS = `(
  SELECT json_agg(json_build_object(
    'oid', m.oid::int8, 'sql', ${qualified("m")}, 'kind', m.relkind, 'isLogged', m.relpersistence = 'p',
    'hasPrimaryKey', EXISTS (SELECT FROM pg_index WHERE indrelid = m.oid AND indisprimary AND indimmediate),
    'identity', CASE m.relreplident WHEN 'f' THEN '"full"' ELSE (
      SELECT ${namesOf("m.oid", INDEX_KEY)} FROM pg_index i
      WHERE indrelid = m.oid AND indisvalid AND indimmediate
        AND CASE m.relreplident WHEN 'd' THEN indisprimary WHEN 'i' THEN indisreplident END) END))
  FROM ${FAMILY})`;

export async function describeRelation(db: Connection, oid: number): Promise<Relation> {
  const [relation] = await db.rows<Relation>(
    `SELECT oid, relname AS name, ${qualified("c")} AS sql, relkind AS kind, coalesce(${COLUMNS}, '[]') AS columns,
       ${KEY} AS key, ${MEMBERS} AS family, ${VERSION} AS version
     FROM pg_class c WHERE oid = $1`,
    oid,
  );
  if (!relation) throw badInput(`A table of ${db.name} was dropped while it was being read.`);
  return relation;
}

/** Takes `Track`, `shop.orders` or `"My Schema"."Track"`. Case matters only where it tells two names apart. */
export async function findRelation(db: Connection, wanted: string): Promise<number> {
  const all = await db.rows<{ oid: number; name: string; schema: string; isVisible: boolean }>(
    `SELECT c.oid, relname AS name, nspname AS schema, pg_table_is_visible(c.oid) AS "isVisible"
     FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
     WHERE relkind IN ('r', 'p', 'v', 'm', 'f') AND nspname !~ '^(pg_|information_schema$)'`,
  );
  const spellings = all.map(({ oid, name, schema, isVisible }) => ({
    oid,
    names: [...(isVisible ? [name] : []), `${schema}.${name}`],
  }));
  const unquoted = wanted.replaceAll('"', "");
  const tests = [wanted, unquoted].map((text) => (name: string) => name === text);
  for (const test of [...tests, (name: string) => name.toLowerCase() === unquoted.toLowerCase()]) {
    const found = spellings.find(({ names }) => names.some(test));
    if (found) return found.oid;
  }
  const hint = didYouMeanHint(wanted, new Set(spellings.map(({ names }) => names[0])));
  throw badInput(`${db.name} has no table ${quote(wanted)}.${hint}`, { source: db.name, table: wanted });
}

/** Without the copies that Postgres makes for partitions. */
export function foreignKeysIn(db: Connection): Promise<ForeignKey[]> {
  const nameOf = (oid: string): string =>
    `(SELECT json_build_object('ref', oid::text, 'name', relname) FROM pg_class WHERE oid = ${oid})`;
  return db.rows(
    `SELECT ${nameOf("conrelid")} AS from, ${namesOf("conrelid", "conkey")} AS columns,
       ${nameOf("confrelid")} AS to, ${namesOf("confrelid", "confkey")} AS referenced,
       EXISTS (SELECT FROM pg_index i WHERE indrelid = conrelid AND ${IS_PLAIN_UNIQUE} AND ${INDEX_KEY} <@ conkey)
         AS "isUnique"
     FROM pg_constraint WHERE contype = 'f' AND conparentid = 0 ORDER BY conname`,
  );
}
