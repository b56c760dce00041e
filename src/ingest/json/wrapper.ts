import { quote } from "../../core/quote.ts";
import { chooseIdField } from "../../engine/documents/id.ts";
import type { Question } from "../options.ts";
import { faultAt, type Reading, unanswered } from "../reading.ts";
import { type Outline, outlineOf } from "./outline.ts";
import type { JsonScanner } from "./scanner.ts";

/** In a path, every member of an object or item of a list. Its key or place is part of a document's id. */
export const EACH = "*";

const SEARCHED_DEPTH = 4;
/** `-Na1`, `42` or a long token, but not a field's name such as `address2`. */
const ID_LIKE = /^[-\d]|\d.*\d|\d\D|^[A-Za-z]{20,}$/;
/**
 * In a file whose root has text fields, fewer similar objects are taken for parts of one document, such as
 * translations.
 */
const MIN_RECORDS_BESIDE_TEXT = 10;

/** Where documents may be: a list of objects, or objects under their ids, whose path ends in `EACH`. */
type Path = readonly string[];

/**
 * The path to the documents, in a file that starts with an object. Undefined when each top-level object is a document.
 */
export async function findList(scanner: JsonScanner, source: string, reading: Reading): Promise<Path | undefined> {
  const root = await outlineOf(scanner);
  const all = collectionsIn(root, [], root);
  if (reading.list !== undefined) return named(reading.list, root, all, source);
  if ((await scanner.peek()) !== "") return undefined;

  const { members } = root;
  if (members.get("type")?.text === '"FeatureCollection"') return ["features"];
  if (members.has("type") && members.has("geometry")) return undefined;
  const lists = all.filter((path) => !path.includes(EACH));
  const likely = lists.length > 0 ? lists : all;
  const question: Question = {
    parameter: "list",
    text: "Which part of the file holds the documents?",
    choices: [...all.map((path) => ({ value: nameOf(path) })), { value: ".", label: "the whole, as one document" }],
  };

  const keys = Object.fromEntries([...members.keys()].map((key) => [key, 0]));
  if (members.has(reading.idField ?? chooseIdField(keys) ?? "id")) {
    const message = `${source} was read as one document, since it has an id. For ${namesOf(likely)}, pass --list.`;
    if (likely.length > 0) reading.warn(message, { ...question, assumed: "." });
    return undefined;
  }
  if (likely.length > 1) {
    const advice = 'Choose one with --list, or pass "--list ." to import the whole as one document.';
    const fault = `the documents could be any of the lists ${namesOf(likely)}. ${advice}`;
    throw unanswered(source, undefined, fault, question);
  }
  const [path] = likely;
  if (!path) return emptyResult(root);
  if (members.size > 1 && path[0] !== EACH) {
    const advice = 'To import the whole as one document, pass "--list .".';
    const message = `${source}: only the list ${namesOf(likely)} was read. ${advice}`;
    reading.warn(message, { ...question, assumed: nameOf(path) });
  }
  return path;
}

function collectionsIn(node: Outline, path: Path, root: Outline): Path[] {
  if (node.start === "[{") return [node.hasHole ? [...path, EACH] : path];
  if (path.length >= SEARCHED_DEPTH) return [];
  const inner = [...node.members].flatMap(([key, member]) => collectionsIn(member, [...path, key], root));
  const records = recordsOf(node);
  if (hasIdKeys(node)) {
    // Such as the messages of each chat room.
    return [records.every(hasIdKeys) ? [...path, EACH, EACH] : [...path, EACH]];
  }
  const hasOwnText = [...root.members.values()].some(({ start }) => start === '"');
  // `{"data": {"items": […], "total": 2}, "meta": {"total": 2}}` wraps its one list.
  const isCounted = (start: string): boolean => (inner.length === 1 ? start === '"' : start !== "{");
  const isKeyed = records.length >= (hasOwnText ? MIN_RECORDS_BESIDE_TEXT : 2) && shareField(records, isCounted);
  return isKeyed ? [[...path, EACH]] : inner;
}

function recordsOf({ members, holdsObjects }: Outline): Outline[] {
  return holdsObjects ? [...members.values()].filter(({ start }) => start === "{") : [];
}

function hasIdKeys(node: Outline): boolean {
  const ids = [...node.members.keys()].filter((key) => ID_LIKE.test(key));
  return recordsOf(node).length > 0 && ids.length * 2 > node.members.size;
}

/** Whether most records have a field in common. `isCounted` picks fields by the first character of their value. */
function shareField(records: readonly Outline[], isCounted: (start: string) => boolean): boolean {
  const fields = records.flatMap(({ members }) =>
    [...members].flatMap(([key, { start }]) => (isCounted(start) ? key : [])),
  );
  const counts = new Map<string, number>();
  for (const field of fields) counts.set(field, (counts.get(field) ?? 0) + 1);
  return [...counts.values()].some((count) => count >= records.length * 0.8);
}

function named(name: string, root: Outline, found: readonly Path[], source: string): Path {
  const known = found.find((path) => nameOf(path) === name || path.join(".") === name);
  const path = known ?? pathTo(name.replace(/\.?\*$/, ""), root, []);
  if (path) return path;
  const others = found.length > 0 ? ` It has ${namesOf(found)}.` : "";
  throw faultAt(source, undefined, `there is no list ${quote(name)}.${others}`);
}

/** A key may itself hold a dot. */
function pathTo(name: string, node: Outline, path: Path): Path | undefined {
  if (path.join(".") === name) {
    if (node.start.startsWith("[")) return path;
    return recordsOf(node).length > 0 ? [...path, EACH] : undefined;
  }
  return [...node.members].map(([key, member]) => pathTo(name, member, [...path, key])).find(Boolean);
}

/** `{"products": [], "total": 0}` wraps no documents, while `{"title": "Alien", "cast": []}` is one. */
function emptyResult(root: Outline): Path | undefined {
  const below = ({ members }: Outline, path: Path): [Path, string][] =>
    [...members].flatMap(([key, member]) => [[[...path, key], member.start], ...below(member, [...path, key])]);
  const values = below(root, []);
  return values.some(([, start]) => start === '"') ? undefined : values.find(([, start]) => start === "[]")?.[0];
}

function nameOf(path: Path): string {
  return path.filter((key) => key !== EACH).join(".") || EACH;
}

function namesOf(paths: readonly Path[]): string {
  return paths.map((path) => quote(nameOf(path))).join(", ");
}
