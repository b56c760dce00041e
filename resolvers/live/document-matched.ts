import { badInput } from "../../src/core/errors.ts";
import { findIndex } from "../../src/engine/access.ts";
import type { Change } from "../../src/engine/changes.ts";
import type { Hit } from "../../src/engine/search-result.ts";
import type { Filter } from "../../src/query/filter.ts";
import type { Context } from "../context.ts";
import { type Nullable, withoutNulls } from "../nulls.ts";
import { Alert, type NextRead } from "./alerts.ts";
import type { Batch } from "./commits.ts";
import { LogReader, readKey } from "./log-reader.ts";

export interface DocumentMatch {
  cursor: string;
  hit: Hit;
}

interface DocumentMatchedArgs {
  index: string;
  query?: string;
  filter?: Filter;
  after?: string;
}

/** Where to resume: read the log from `after`, and of `change` leave out the first `sent` ids. */
interface Resume {
  after?: string;
  change?: string;
  sent: number;
}

/** A cursor in the middle of a change is `after~change~sent`. The log's own cursors never hold a `~`. */
const MID_CHANGE = /^([^~]+)~([^~]+)~(\d{1,9})$/;

export async function documentMatched(
  _: unknown,
  args: Nullable<DocumentMatchedArgs>,
  context: Context,
): Promise<AsyncIterable<DocumentMatch>> {
  const { engine, commits, alerts, caller } = context;
  const { index, query, filter, after } = withoutNulls<DocumentMatchedArgs>(args);
  const resume = parseCursor(after);
  // One change at a time, since each may bring 1,000 whole documents.
  const log = await LogReader.open(context, { index, after: resume.after, limit: 1 });
  // Refuses an unknown index, or a bad query or filter, now and not at the first write.
  await engine.search({ index, query, filter, limit: 0 });
  const info = findIndex(await engine.listIndexes(), index, []);
  const alert = new Alert({ index, query, filter }, caller.scopes);

  let watching: Promise<void> | undefined;
  let only: NextRead["only"];
  const read = async (): Promise<Batch<DocumentMatch>> => {
    await watching;
    const next = alerts.nextRead(alert, log.cursor);
    if (!next) return { events: [], more: false };
    // A key with a filter may see one change as two, so `only` is kept until the next one replaces it.
    only = next.only ?? only;
    log.cursor = next.after;
    const { changes, hasMore } = await log.next();
    const upsert = changes.find((change) => change.kind === "DOCUMENTS_UPSERTED");
    if (!upsert) return { events: [], more: hasMore };

    const ids = only?.change === upsert.cursor ? upsert.ids.filter((id) => only?.ids.has(id)) : upsert.ids;
    const key = readKey(context, "matches", upsert.cursor, query, filter);
    const hits = await commits.share(key, () => engine.matchChange({ ...upsert, ids }, { query, filter }));
    return {
      events: withCursors(hits, upsert, next.after, upsert.cursor === resume.change ? resume.sent : 0),
      more: hasMore,
    };
  };
  return commits.follow(
    () => alert.during(read()),
    (wake) => {
      watching = alerts.add(alert, info, wake);
      return () => alerts.delete(alert);
    },
  );
}

function parseCursor(cursor: string | undefined): Resume {
  if (!cursor?.includes("~")) return { after: cursor, sent: 0 };
  const parts = MID_CHANGE.exec(cursor);
  if (!parts) throw badInput("`after` is not a cursor. Pass the `cursor` of an earlier match or change, unaltered.");
  return { after: parts[1], change: parts[2], sent: Number(parts[3]) };
}

function withCursors(hits: readonly Hit[], change: Change, before: string, alreadySent: number): DocumentMatch[] {
  let sent = 0;
  return hits.flatMap((hit, place) => {
    sent = change.ids.indexOf(hit.document.id, sent) + 1;
    if (sent <= alreadySent) return [];
    return { hit, cursor: place === hits.length - 1 ? change.cursor : `${before}~${change.cursor}~${sent}` };
  });
}
