import { isJsonObject } from "../../../core/json.ts";
import { quote } from "../../../core/quote.ts";
import type { Notices } from "../notices.ts";
import type {
  Feed,
  ForeignKey,
  Reader,
  Source,
  SourceOptions,
  TableName,
  Unfollowed,
  WatchRequest,
} from "../source.ts";
import { Connection, foldName } from "./connection.ts";
import { OutboxFeed, schemaVersion, VersionFeed } from "./feeds.ts";
import { Outbox } from "./outbox.ts";
import { foreignKeysIn, hasTable, shapeOf } from "./shape.ts";
import { SqliteTable } from "./table.ts";
import { kindOf, nameOf } from "./triggers.ts";

const MIGRATION_NOTE = `A migration tool that drops tables it does not know must be told to leave these alone:
  Drizzle  in drizzle.config.ts, tablesFilter: ["!_siftql_*"]
  Prisma   in prisma.config.ts, experimental: { externalTables: true }, tables: { external: [TABLES] }
Or pass --compare-only, which adds nothing.`;

/** A SQLite file. Its changes come from triggers, or else from comparing whenever anything was committed. */
export class SqliteSource implements Source {
  readonly identity: string;
  readonly #db: Connection;
  readonly #notices: Notices;
  /** The schema's version when the file was opened, before any table was described. */
  readonly #schemaVersion: number;

  static async open(path: string, options: SourceOptions): Promise<SqliteSource> {
    const db = new Connection(path, options);
    try {
      return await db.read(() => new SqliteSource(db, options.notices));
    } catch (error) {
      db.close();
      throw error;
    }
  }

  private constructor(db: Connection, notices: Notices) {
    this.identity = db.identity;
    this.#db = db;
    this.#notices = notices;
    this.#schemaVersion = schemaVersion(db);
  }

  table(name: string, idField?: string): Promise<SqliteTable> {
    const db = this.#db;
    return db.read(() => {
      const renamed = new Outbox(db, name).renamedTo();
      if (renamed) this.#notices.warn(`Table ${quote(name)} was renamed. Following it as ${quote(renamed)}.`);
      return new SqliteTable(db, shapeOf(db, renamed ?? name, idField), name, this.#notices);
    });
  }

  foreignKeys(): Promise<ForeignKey[]> {
    return this.#db.read(() => foreignKeysIn(this.#db));
  }

  tableAt({ name }: TableName): Promise<SqliteTable> {
    return this.table(name);
  }

  /** It takes the write lock only if something must be added or removed. */
  async watch({ reader, tables, position, compareOnly }: WatchRequest): Promise<Feed | undefined> {
    const db = this.#db;
    const own = tables as SqliteTable[];
    const hasTriggers = compareOnly !== "always" && own.every(({ shape }) => shape.kind === "table");
    const watched = hasTriggers ? own.map((table) => ({ table, outbox: new Outbox(db, table.followedAs) })) : [];
    const followed = watched[0]?.outbox.table;
    const isUnready = ({ table, outbox }: (typeof watched)[number]): boolean =>
      outbox.missing(table.shape).length > 0 || outbox.find(reader)?.followed !== followed;
    const unused = (): Outbox[] =>
      Outbox.allIn(db).filter(
        (each) => each.find(reader) && !watched.some(({ outbox }) => outbox.table === each.table),
      );

    const mustWrite = await db.read(() => watched.some(isUnready) || unused().length > 0);
    if (mustWrite) await db.read(() => this.#announce(watched));
    const start = (): Feed | undefined => {
      if (schemaVersion(db) !== this.#schemaVersion) return undefined;
      const isNew = watched.some(({ outbox }) => !outbox.find(reader));
      for (const outbox of unused()) outbox.leave([reader]);
      for (const { table, outbox } of watched.filter(isUnready)) {
        outbox.install(table.shape);
        outbox.join({ ...reader, followed });
      }
      if (!hasTriggers) return new VersionFeed(db);
      const positioned = watched.map(({ table, outbox }) => {
        const saved = isJsonObject(position) ? position[outbox.table] : undefined;
        return { table, outbox, position: isNew ? outbox.end() : typeof saved === "number" ? saved : outbox.start() };
      });
      return new OutboxFeed(db, reader, positioned, isNew);
    };
    return mustWrite ? db.write(start) : db.read(start);
  }

  /** Triggers without a readers table still count: a migration tool dropped it, since unfollowing removes both. */
  hasReader(reader: Reader): Promise<boolean> {
    return this.#db.read(() => Outbox.allIn(this.#db).some((outbox) => outbox.find(reader) || !outbox.has("readers")));
  }

  /**
   * Recreates any dropped outbox. Without it, its triggers fail every write to the table, and the renaming of any
   * table.
   */
  async suspend(): Promise<void> {
    const db = this.#db;
    const dropped = (): Outbox[] => Outbox.allIn(db).filter((outbox) => outbox.has("insert") && !outbox.has("outbox"));
    if ((await db.read(dropped)).length === 0) return;
    await db.write(() => {
      for (const outbox of dropped()) outbox.install(shapeOf(db, outbox.renamedTo() ?? outbox.table), ["outbox"]);
    });
  }

  unfollow(table: string | undefined, leaves: (reader: Reader) => boolean): Promise<Unfollowed[]> {
    const db = this.#db;
    const isNamed = (outbox: Outbox): boolean =>
      table === undefined || [outbox.table, foldName(outbox.renamedTo() ?? "")].includes(foldName(table));
    return db.write(() => {
      const outboxes = Outbox.allIn(db);
      // Refuses a misspelt name.
      if (table !== undefined && !outboxes.some(isNamed) && !hasTable(db, table)) shapeOf(db, table);
      const named = outboxes.filter(isNamed).map((outbox) => outbox.table);
      return outboxes.flatMap((outbox) => {
        const readers = outbox.readers();
        const left = readers.filter((reader) => named.includes(reader.followed) && leaves(reader));
        if (left.length === 0 && !named.includes(outbox.table)) return [];
        const name = outbox.renamedTo() ?? (hasTable(db, outbox.table) ? shapeOf(db, outbox.table).name : outbox.table);
        outbox.leave(left);
        const remaining = readers.filter((reader) => !left.includes(reader));
        return { file: db.path, table: name, left: left.map(plain), remaining: remaining.map(plain) };
      });
    });
  }

  async close(): Promise<void> {
    this.#db.close();
  }

  #announce(watched: readonly { table: SqliteTable; outbox: Outbox }[]): void {
    const lines = watched.flatMap(({ table, outbox }) => {
      const parts = outbox.missing(table.shape).map((part) => `${kindOf(part)} ${nameOf(part, outbox.table)}`);
      if (parts.length === 0) return [];
      return `To follow ${quote(table.name)}, siftql is adding to ${this.#db.path}: ${parts.join(", ")}.`;
    });
    if (lines.length === 0) return;
    const tables = watched.flatMap(({ outbox }) => [nameOf("outbox", outbox.table), nameOf("readers", outbox.table)]);
    const note = MIGRATION_NOTE.replace("TABLES", () => tables.map((name) => JSON.stringify(name)).join(", "));
    const addsTables = watched.some(({ table, outbox }) => outbox.missing(table.shape).map(kindOf).includes("table"));
    this.#notices.info(`${lines.join("\n")} "siftql unfollow" removes them.${addsTables ? `\n${note}` : ""}`);
  }
}

function plain({ home, name }: Reader): Reader {
  return { home, name };
}
