import type { FoundHit, TextMatch } from "./api.ts";
import { geolocOf } from "./geoloc.ts";
import { fold, marked, snippet, WORD } from "./marks.ts";
import type { Highlight, HighlightTree, Hit, SearchParams } from "./protocol.ts";

/** Algolia's default. */
const SNIPPET_WORDS = 10;

/** Where a value lies: its dotted path, and its place in each list around it. */
interface Place {
  path: string;
  items: readonly number[];
}

type Render = (text: string, matches: TextMatch[], path: string) => string;

/** What `attributesToRetrieve` asks for. `only` is undefined for all fields, which exclusions alone imply. */
export function retrieved({ attributesToRetrieve: names = ["*"] }: SearchParams): {
  only?: string[];
  except: string[];
} {
  const only = names.filter((name) => !name.startsWith("-"));
  const except = names.filter((name) => name.startsWith("-")).map((name) => name.slice(1));
  const wantsAll = only.includes("*") || (only.length === 0 && except.length > 0);
  return { only: wantsAll ? undefined : only, except };
}

export function toHit(found: FoundHit, params: SearchParams, geoField: string | undefined): Hit {
  const data = without(found.document.data, retrieved(params).except);
  const { attributesToHighlight = ["*"], attributesToSnippet = [], query = "" } = params;
  const snippets = attributesToSnippet.map((entry) => {
    const [, name = entry, words = SNIPPET_WORDS] = entry.match(/^(.*):([1-9]\d*)$/s) ?? [];
    return { name, words: Number(words) };
  });
  const snippetWords = (path: string): number =>
    snippets.findLast(({ name }) => covers(name, path))?.words ?? SNIPPET_WORDS;
  const queryWords = new Set(query.match(WORD)?.map(fold)).size;

  const treeOf = (names: readonly string[], render: Render): Record<string, HighlightTree> =>
    mirror(data, undefined, names, (value, place): Highlight => {
      const text = String(value ?? "");
      const matches = found.matches.filter((match) => isIn(match, text, place));
      const matchedWords = [...new Set(matches.map(({ term }) => term))];
      const matchLevel = matches.length === 0 ? "none" : matchedWords.length < queryWords ? "partial" : "full";
      return { value: render(text, matches, place.path), matchLevel, matchedWords };
    });

  const _geoloc = geoField === undefined ? undefined : geolocOf(data, geoField);
  return {
    ...data,
    objectID: found.documentId,
    _highlightResult: treeOf(attributesToHighlight, (text, matches) => marked(text, matches, params)),
    _snippetResult: treeOf(
      snippets.map(({ name }) => name),
      (text, matches, path) => snippet(text, matches, snippetWords(path), params),
    ),
    ...(_geoloc && { _geoloc }),
  };
}

function without<Value>(value: Value, paths: readonly string[], prefix = ""): Value {
  if (typeof value !== "object" || value === null || !paths.some((path) => path.startsWith(prefix))) return value;
  if (Array.isArray(value)) return value.map((item) => without(item, paths, prefix)) as Value;
  const kept = Object.entries(value).filter(([key]) => !paths.some((path) => covers(path, prefix + key)));
  return Object.fromEntries(kept.map(([key, member]) => [key, without(member, paths, `${prefix}${key}.`)])) as Value;
}

/** The parts of an object that `names` lead to, with `leaf` in place of each plain value. */
function mirror(
  object: object,
  parent: Place | undefined,
  names: readonly string[],
  leaf: (value: unknown, place: Place) => Highlight,
): Record<string, HighlightTree> {
  const visit = (value: unknown, place: Place): HighlightTree => {
    if (Array.isArray(value)) return value.map((item, n) => visit(item, { ...place, items: [...place.items, n] }));
    return typeof value === "object" && value !== null ? mirror(value, place, names, leaf) : leaf(value, place);
  };
  return Object.fromEntries(
    Object.entries(object).flatMap(([key, value]) => {
      const path = parent ? `${parent.path}.${key}` : key;
      const wanted = names.some((name) => covers(name, path) || covers(path, name));
      return wanted ? [[key, visit(value, { path, items: parent?.items ?? [] })]] : [];
    }),
  );
}

function covers(name: string, path: string): boolean {
  return name === "*" || path === name || path.startsWith(`${name}.`);
}

/** A match names only the innermost list. In a list within a list, the word at its offsets decides. */
function isIn({ field, item, start, end, term }: TextMatch, text: string, { path, items }: Place): boolean {
  if (field !== path || item !== (items.at(-1) ?? null) || end > text.length) return false;
  if (items.length < 2) return true;
  const word = fold(text.slice(start, end));
  return word !== "" && (word.startsWith(fold(term)) || fold(term).includes(word));
}
