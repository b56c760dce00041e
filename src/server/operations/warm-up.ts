import { setTimeout as sleep } from "node:timers/promises";
import type { Engine } from "../../engine/engine.ts";
import type { IndexInfo } from "../../engine/index-info.ts";

/** A smaller index is searched quickly even cold. */
const MIN_DOCUMENTS = 5_000;
/** Enough for V8 to optimise the search, and for most prefixes of one or two letters to be cached. */
const SEARCHES = 3_000;
const SAMPLE_PAGES = 10;
const PAGE = 50;
const KEYSTROKES = 8;
/** How long the server must be idle before it warms up, and how often it looks for new indexes. */
const QUIET_MS = 1_000;

/**
 * Types the titles of each large index into it, once, while nobody else is asking. Until V8 has optimised the code and
 * the commonest word lists are cached, a search takes about twice as long.
 */
export async function warmUp(engine: Engine, lastRequestAt: () => number, signal: AbortSignal): Promise<void> {
  const pause = (milliseconds: number): Promise<void> => sleep(milliseconds, undefined, { signal, ref: false });
  const untilQuiet = async (): Promise<void> => {
    do await pause(Math.max(0, lastRequestAt() + QUIET_MS - performance.now()));
    while (performance.now() - lastRequestAt() < QUIET_MS);
  };
  const seen = new WeakSet<IndexInfo>();
  const warm = new Set<string>();
  for (;;) {
    await pause(QUIET_MS);
    await untilQuiet();
    for (const index of await engine.listIndexes()) {
      if (seen.has(index) || warm.has(index.id)) continue;
      seen.add(index);
      // An index may be deleted or slow meanwhile. That is for a real search to report.
      await typeTitles(engine, index, untilQuiet).then(
        (done) => done && warm.add(index.id),
        () => signal.throwIfAborted(),
      );
    }
  }
}

/** False when the index is too small to need it. */
async function typeTitles(
  engine: Engine,
  { name: index, fields }: IndexInfo,
  untilQuiet: () => Promise<void>,
): Promise<boolean> {
  const documents = await engine.countDocuments(index);
  const [title] = fields
    .filter(({ searchable, returned }) => searchable && returned)
    .sort((a, b) => b.weight - a.weight);
  if (documents < MIN_DOCUMENTS || !title) return false;
  const stride = Math.floor(Math.min(documents, engine.limits.maxWindow) / SAMPLE_PAGES);
  let searches = 0;
  for (let page = 0; page < SAMPLE_PAGES; page++) {
    const { hits } = await engine.search({ index, offset: page * stride, limit: PAGE });
    for (const query of hits.flatMap((hit) => keystrokes(hit.highlight(title.name, { escape: false }) ?? ""))) {
      if (++searches > SEARCHES) return true;
      await untilQuiet();
      const found = await engine.search({ index, query, skipTotal: searches % 2 === 0 });
      for (const hit of found.hits) hit.highlight(title.name);
    }
  }
  return true;
}

function keystrokes(title: string): string[] {
  const typed = title.split(" ", 3).join(" ").slice(0, 40);
  return [...Array.from({ length: Math.min(KEYSTROKES, typed.length) }, (_, n) => typed.slice(0, n + 1)), typed];
}
