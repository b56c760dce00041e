import { existsSync } from "node:fs";
import { badInput } from "../core/errors.ts";
import type { Engine } from "../engine/engine.ts";
import { displayName, isUrl, withoutSecrets, withSource } from "../ingest/follow/address.ts";
import { listLinks } from "../ingest/follow/link.ts";
import { Notices } from "../ingest/follow/notices.ts";
import type { Reader, Unfollowed } from "../ingest/follow/source.ts";
import { followedTables, forgetStatus } from "../ingest/follow/status.ts";
import { EXISTING, openEngineFrom, withEngine } from "./engine-options.ts";
import type { UnfollowFlags } from "./follow.ts";
import { STDERR } from "./follow-run.ts";
import { homeOf, isTemporary } from "./home.ts";
import { harmless, print, printJson } from "./output.ts";

export async function runUnfollow(
  database: string | undefined,
  table: string | undefined,
  flags: UnfollowFlags,
): Promise<void> {
  const ours = homeOf(flags);
  const useEngine = <T>(work: (engine: Engine) => Promise<T>): Promise<T> =>
    withEngine(openEngineFrom(flags, EXISTING), work);
  // A temporary database cannot be named with --db, so its readers may be removed from any.
  const leaves = ({ home, name }: Reader): boolean =>
    (flags.all || home === ours || isTemporary(home)) && (flags.index ?? name) === name;
  const addresses = database === undefined ? await useEngine(followedDatabases) : [database];
  const results: Unfollowed[] = [];
  for (const address of addresses) {
    const options = { notices: new Notices(STDERR) };
    results.push(...(await withSource(address, options, (source) => source.unfollow(table, leaves))));
  }
  if (results.length > 0 && results.every(({ left, remaining }) => left.length === 0 && remaining.length > 0)) {
    const followers = listed(results.flatMap(({ remaining }) => remaining));
    throw badInput(`Nothing was removed, for the only followers are ${followers}. Pass that --db, or --all.`);
  }
  if (flags.opensearch || existsSync(flags.db)) {
    const left = results.flatMap(({ left }) => left.filter(({ home }) => home === ours).map(({ name }) => name));
    const sources = addresses.map((address) => displayName(withoutSecrets(address)));
    await useEngine(async (engine) => {
      for (const { source, table: its, index, mode } of await followedTables(engine)) {
        const isNamed = sources.includes(source) && (table ?? its) === its && (flags.index ?? index) === index;
        if (left.includes(index) || (mode === "COMPARISON" && isNamed)) await forgetStatus(engine.records, index);
      }
    });
  }
  if (flags.json) printJson(results);
  else if (results.length === 0) print("Nothing was added for following, so there is nothing to remove.");
  else for (const result of results) print(harmless(summary(result)));
}

/** A URL is stored without its password, which must then come from PGPASSWORD or ~/.pgpass. */
async function followedDatabases(engine: Engine): Promise<string[]> {
  const followed = (await followedTables(engine)).map(({ index }) => index);
  const links = (await listLinks(engine)).filter(({ source, index }) =>
    isUrl(source) ? followed.includes(index) : existsSync(source),
  );
  return [...new Set(links.map(({ source }) => source))];
}

function summary({ file, table, remaining }: Unfollowed): string {
  if (remaining.length === 0) {
    return `Removed siftql's ${isUrl(file) ? "publication and slot" : "triggers and tables"} for "${table}" from ${file}.`;
  }
  return `"${table}" in ${file} is still read by ${listed(remaining)}.`;
}

function listed(readers: readonly Reader[]): string {
  return readers.map(({ home, name }) => `index "${name}" of ${home}`).join(" and ");
}
