import { editDistance } from "../../core/edit-distance.ts";
import { fieldPrefixAt, looksLikeFields, pathsOf } from "../../query/syntax/field-prefix.ts";
import type { Spans } from "../../query/syntax/lexer.ts";
import { printFieldName } from "../../query/syntax/print.ts";
import { askAll, type Inquiry } from "../search/inquiry.ts";
import type { Replacement } from "./replacements.ts";

/** Mends `titel:red`, unless documents hold those very words, as they may `re:zero`. */
export function* fieldCorrections(text: string, spans: Spans, fields: readonly string[]): Inquiry<Replacement[]> {
  const doubts = [...spans].flatMap(([leaf, [start]]) => {
    const prefix = leaf.type === "word" ? fieldPrefixAt(text, start) : undefined;
    if (!prefix || !looksLikeFields(prefix, text)) return [];
    const names = prefix.names.flatMap((name) => closestPath(name, pathsOf(fields)) ?? []).map(printFieldName);
    if (names.length < prefix.names.length) return [];
    const mended = prefix.braced ? `{${names.join(" ")}}:` : `${names[0]}:`;
    return { typed: leaf.text, replacement: { start, end: prefix.end, text: mended } };
  });
  const counts = yield* askAll(doubts.map(({ typed }) => ({ ask: "count", tree: { type: "phrase", text: typed } })));
  return doubts
    .filter((_, place) => counts[place] === 0)
    .map(({ replacement }) => replacement)
    .filter(({ start }, place, all) => place === 0 || start >= all[place - 1].end);
}

/** One edit is allowed for every three letters, up to two. */
function closestPath(name: string, paths: ReadonlySet<string>): string | undefined {
  if (paths.has(name)) return name;
  let closest: string | undefined;
  let allowed = Math.min(2, Math.floor(name.length / 3));
  for (const path of paths) {
    const edits = editDistance(name.toLowerCase(), path.toLowerCase(), allowed);
    if (edits === 0) return path;
    if (edits <= allowed) [closest, allowed] = [path, edits - 1];
  }
  return closest;
}
