import { badInput, SiftqlError } from "../core/errors.ts";
import { quote } from "../core/quote.ts";
import { asciiWords } from "./fields/identifier.ts";

const MAX_NAME_LENGTH = 128;
const NAME = /^_*[\p{L}\p{N}][\p{L}\p{M}\p{N}_.-]*$/u;

/** Refuses the name of a new index or alias when it is malformed, or it or its typed name is `taken`. */
export function checkNewName(name: string, taken: readonly string[]): void {
  if (typeof name !== "string" || name.length > MAX_NAME_LENGTH || !NAME.test(name)) {
    throw badInput(
      `${quote(name)} cannot name an index or an alias. Use up to ${MAX_NAME_LENGTH} letters, digits, "-", "_" and ".", starting with a letter or a digit.`,
    );
  }
  if (taken.includes(name)) {
    throw new SiftqlError("ALREADY_EXISTS", `An index or alias named "${name}" already exists.`, { index: name });
  }
  const typed = typedName(name);
  const rival = taken.find((other) => typedName(other) === typed);
  if (rival !== undefined) {
    throw new SiftqlError(
      "ALREADY_EXISTS",
      `"${name}" and the existing "${rival}" would both be search${typed} in the typed schema. Choose another name.`,
      { index: name },
    );
  }
}

/** The name as part of a type's: `blog-posts` is `BlogPosts`. It starts with a capital and has no `_`. */
export function typedName(name: string): string {
  const joined = asciiWords(name)
    .map((word) => word[0].toUpperCase() + word.slice(1))
    .join("");
  return /^[A-Z]/.test(joined) ? joined : `Index${joined}`;
}

/** Each `*` stands for any run of characters. It never backtracks, so no pattern is slow. */
export function matchesPattern(pattern: string, name: string): boolean {
  if (!pattern.includes("*")) return pattern === name;
  const [start, ...parts] = pattern.split("*");
  const end = parts.pop() ?? "";
  if (!name.startsWith(start)) return false;
  let from = start.length;
  for (const part of parts) {
    const found = name.indexOf(part, from);
    if (found < 0) return false;
    from = found + part.length;
  }
  return name.length - end.length >= from && name.endsWith(end);
}

/** Every name that leads to an index: its own, and then its aliases. */
export function namesOf({ name, aliases }: { name: string; aliases: readonly string[] }): string[] {
  return [name, ...aliases];
}

/** The indexes by their names and aliases. */
export function byName<T extends { name: string; aliases: readonly string[] }>(indexes: readonly T[]): Map<string, T> {
  return new Map(indexes.flatMap((index) => namesOf(index).map((name) => [name, index])));
}
