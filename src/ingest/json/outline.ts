import type { JsonScanner } from "./scanner.ts";

/** `data.products.edges` is about as deep as an API wraps its results. One more level shows a record's fields. */
const OUTLINED_DEPTH = 5;
/** An object with more members than this holds data, and does not wrap it. */
const MAX_MEMBERS = 1_000;
/** Of an object that holds only objects, so many are enough to tell whether they are records. */
const SAMPLED_RECORDS = 50;
const MAX_NODES = 100_000;

/** The shape of a JSON value, in bounded memory. */
export interface Outline {
  /** The value's first character; for a list, that of its first item that is not null too. */
  start: string;
  /** A list whose first item is null, as Firebase writes records that are numbered from 1. */
  hasHole?: boolean;
  /** An object's first members. */
  members: Map<string, Outline>;
  /** An object all of whose members are objects. */
  holdsObjects?: boolean;
  /** The JSON text of the outermost object's `type`. */
  text?: string;
}

/** Consumes the next object, and returns its outline. */
export function outlineOf(scanner: JsonScanner): Promise<Outline> {
  let nodes = 0;

  async function object(depth: number): Promise<Outline> {
    const members = new Map<string, Outline>();
    let holdsObjects = true;
    for await (const key of scanner.keys()) {
      const start = await scanner.peek();
      holdsObjects &&= start === "{" || start === "n";
      const isWanted = members.size < (holdsObjects && start === "{" ? SAMPLED_RECORDS : MAX_MEMBERS);
      if (isWanted && (depth === 1 || nodes++ < MAX_NODES)) members.set(key, await value(start, key, depth));
      else await scanner.skip();
    }
    return { start: "{", members, holdsObjects };
  }

  async function value(start: string, key: string, depth: number): Promise<Outline> {
    if (start === "{" && depth < OUTLINED_DEPTH) return object(depth + 1);
    if (start === "[") return list();
    if (depth === 1 && key === "type") return { start, members: new Map(), text: await scanner.read() };
    await scanner.skip();
    return { start, members: new Map() };
  }

  async function list(): Promise<Outline> {
    let first: string | undefined;
    let hasHole = false;
    for await (const _ of scanner.items()) {
      if (first === undefined) {
        const start = await scanner.peek();
        if (start === "n") hasHole = true;
        else first = start;
      }
      await scanner.skip();
    }
    return { start: `[${first ?? "]"}`, members: new Map(), hasHole };
  }

  return object(1);
}
