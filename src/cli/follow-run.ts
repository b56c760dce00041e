import { statSync } from "node:fs";
import type { Engine } from "../engine/engine.ts";
import { displayName, isUrl, withSource } from "../ingest/follow/address.ts";
import { copyOnce } from "../ingest/follow/copy.ts";
import { type FollowOptions, follow } from "../ingest/follow/follower.ts";
import { indexNameFor, type Link } from "../ingest/follow/link.ts";
import { type Log, Notices } from "../ingest/follow/notices.ts";
import { openEngineFrom, withEngine, wrongCall } from "./engine-options.ts";
import type { FollowFlags, ServeFollowFlags } from "./follow.ts";
import { homeOf, isTemporary } from "./home.ts";
import { interruptibly } from "./interrupt.ts";
import type { Job, Jobs } from "./jobs.ts";
import { counted, harmless, print, printJson, tell } from "./output.ts";

const INTERRUPTED = "Interrupted. The copy in progress changed nothing.";
export const STDERR: Log = { info: tell, warn: (message) => tell(`warning: ${message}`) };

export async function runFollow(source: string, table: string, flags: FollowFlags): Promise<void> {
  const {
    index = indexNameFor(table),
    once,
    replace,
    include,
    idField,
    compareOnly,
    compareEvery: compareEveryMs,
  } = flags;
  const options = { source, table, index, include, idField, replace, compareOnly, compareEveryMs, log: STDERR };
  const report = (count: number): void => {
    if (flags.json) printJson({ indexName: index, count });
    else print(summary(once ? "Copied" : "Following", options, count));
  };
  await interruptibly(INTERRUPTED, (signal) =>
    withEngine(openEngineFrom(flags, { background: !once }), async (engine) => {
      if (once) return report(await copyOnce(engine, options, signal));
      const { ended } = await startFollowing(engine, { ...options, home: homeOf(flags) }, signal);
      report(await countIn(engine, options));
      await ended;
    }),
  );
}

/** Resolves when each table of `serve --follow` is in its index. */
export async function followTables(engine: Engine, flags: ServeFollowFlags, jobs: Jobs, log: Log): Promise<void> {
  const links = [...new Set(flags.follow)].map((text) => ({
    ...parseLink(text),
    include: flags.include?.filter(({ of }) => flags.follow?.[of] === text).map(({ path }) => path),
  }));
  const twice = links.find(({ index }, n) => links.findIndex((link) => link.index === index) < n);
  if (twice) throw wrongCall(`Two tables would both be the index "${twice.index}". Use siftql follow --index for one.`);
  // What is added to a user's database is said at any log level.
  const common = {
    home: homeOf(flags),
    idField: flags.idField,
    compareOnly: flags.compareOnly,
    compareEveryMs: flags.compareEvery,
    log: { info: tell, warn: log.warn.bind(log) },
  };
  await interruptibly(INTERRUPTED, async (interrupt) => {
    interrupt.addEventListener("abort", () => jobs.abort());
    for (const link of links) {
      await jobs.start((signal) => startFollowing(engine, { ...link, ...common }, signal));
      interrupt.throwIfAborted();
      tell(summary("Following", link, await countIn(engine, link)));
    }
  });
}

/** Splits FILE:TABLE. Both may contain colons, so the file is the longest prefix that exists on disk. */
export function parseLink(text: string): Link {
  const at = isUrl(text) ? endOfUrl(text) : endOfFile(text);
  const table = text.slice(at + 1);
  return { source: text.slice(0, at), table, index: indexNameFor(table) };
}

function endOfFile(text: string): number {
  const colons = Array.from(text.matchAll(/(?<=.):(?=.)/gs), ({ index }) => index).reverse();
  if (colons.length === 0) throw wrongCall(`--follow takes FILE:TABLE, such as shop.db:products, and not "${text}".`);
  return colons.find((end) => statSync(text.slice(0, end), { throwIfNoEntry: false })?.isFile()) ?? colons[0];
}

/** The colons before a password and a port are not the one before the table. The message shows no password. */
function endOfUrl(text: string): number {
  const [, url] = /^(.+?\/\/[^/]*\/.*):[^:@/]+$/s.exec(text) ?? [];
  if (!url) throw wrongCall("--follow takes URL:TABLE, such as postgres://me@localhost/shop:products.");
  return url.length;
}

/** A temporary database never comes back for its changes, so it leaves nothing behind. */
async function startFollowing(engine: Engine, given: FollowOptions, signal: AbortSignal): Promise<Job> {
  if (!isTemporary(given.home)) return follow(engine, given, signal);
  const options = { ...given, isTemporary: true };
  const reader = { home: options.home, name: options.index };
  const leave = (): Promise<unknown> =>
    withSource(options.source, { notices: new Notices(options.log) }, async (source) => {
      if (!(await source.hasReader(reader))) return;
      await source.unfollow(options.table, ({ home, name }) => home === reader.home && name === reader.name);
    });
  try {
    const { ended } = await follow(engine, options, signal);
    return { ended: ended.then(leave).catch((error: Error) => options.log.warn(error.message)) };
  } catch (error) {
    await Promise.allSettled([leave()]);
    throw error;
  }
}

/** The index is missing while another process makes the first copy. */
function countIn(engine: Engine, { index }: Link): Promise<number> {
  return engine.countDocuments(index).catch(() => 0);
}

function summary(verb: string, { source, table, index }: Link, count: number): string {
  return harmless(`${verb} "${table}" of ${displayName(source)} into "${index}": ${counted(count, "document")}.`);
}
