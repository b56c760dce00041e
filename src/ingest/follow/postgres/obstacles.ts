/** Why a table cannot be replicated, or must not be. Each answer says what to change. */
import type { Member } from "./catalog.ts";
import type { Connection } from "./connection.ts";
import type { PostgresTable } from "./table.ts";

interface Server {
  walLevel: string;
  isStandby: boolean;
  standbyNames: string;
  mayReplicate: boolean;
  user: string;
}

export async function serverObstacle(db: Connection): Promise<string | undefined> {
  const [server] = await db.rows<Server>(
    `SELECT current_setting('wal_level') AS "walLevel", pg_is_in_recovery() AS "isStandby",
       current_setting('synchronous_standby_names') AS "standbyNames", quote_ident(rolname) AS user,
       rolreplication OR rolsuper OR coalesce(pg_has_role(to_regrole('rds_replication'), 'member'), false)
         AS "mayReplicate"
     FROM pg_roles WHERE rolname = current_user`,
  );
  const faults = [
    server.isStandby && "The server is a standby. Connect to its primary.",
    server.walLevel !== "logical" &&
      `The server's wal_level is ${server.walLevel}. Set wal_level=logical (ALTER SYSTEM SET wal_level = logical), and restart it.`,
    !server.mayReplicate && `The user may not replicate. It needs ALTER ROLE ${server.user} REPLICATION.`,
    server.standbyNames.includes("*") &&
      "The server's synchronous_standby_names has *, so commits could come to wait for siftql. Name the standbys there.",
  ].filter((fault) => fault !== false);
  return faults.length > 0 ? faults.join(" ") : undefined;
}

/** Once a table is published, Postgres refuses its every UPDATE and DELETE unless it has a usable replica identity. */
export function tableObstacle(table: PostgresTable): string | undefined {
  const { kind, oid, sql, family } = table.relation;
  if (kind === "p" && !family.some((member) => member.oid === oid && member.hasPrimaryKey)) {
    return `${sql} has no primary key that its partitions can use as their replica identity. Add one.`;
  }
  return family.map((member) => memberObstacle(table, member)).find((fault) => fault !== undefined);
}

function memberObstacle(
  { key, relation }: PostgresTable,
  { sql, kind, isLogged, identity }: Member,
): string | undefined {
  if (kind === "f" || !isLogged) return `${sql} is ${isLogged ? "foreign" : "unlogged"}, so it writes no WAL.`;
  // A partitioned table has no rows of its own.
  if (kind === "p") return undefined;
  const advice = `Give it a primary key as its replica identity, or run ALTER TABLE ${sql} REPLICA IDENTITY FULL.`;
  if (identity === null)
    return `${sql} has no replica identity, so publishing it would make its updates fail. ${advice}`;
  if (identity !== "full" && !key.every((column) => identity.includes(column))) {
    return `The replica identity of ${sql} lacks its key, so a deleted row could not be named. ${advice}`;
  }
  const generated = relation.columns.find(
    ({ name, isGenerated }) => isGenerated && (identity === "full" || identity.includes(name)),
  );
  if (!generated) return undefined;
  return `The replica identity of ${sql} has the generated column ${generated.name}, so publishing it could make its updates fail. Use a primary key of plain columns.`;
}
