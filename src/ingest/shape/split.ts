import { badInput, type SiftqlError } from "../../core/errors.ts";
import type { Json } from "../../core/json.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import { wordsOf } from "../csv/column-kind.ts";
import { objectOf } from "../json/parse.ts";
import type { Reading, Rows } from "../reading.ts";

const LIST_NAME = /(^| )(tags|keywords|labels|categories|genres|topics|skills|colou?rs|sizes|bookshelves)$/;
/** A longer item is a clause of a sentence. */
const MAX_ITEM_LENGTH = 40;
/** How many field names are kept for a "did you mean" hint. Documents that use keys as data have no end of them. */
const REMEMBERED_NAMES = 1_000;

/** Makes lists of the comma-separated values in `columns`. `known` are the columns that tables have named. */
export async function* splitting(batches: Rows, columns: readonly string[], known: ReadonlySet<string>): Rows {
  const seen = new Set<string>();
  for await (const rows of batches) {
    yield rows.map((row) => {
      const document = objectOf(row.data);
      if (!document) return row;
      const data = Object.entries(document).map(([name, value]) => {
        const isSplit = columns.includes(name);
        if (isSplit || seen.size < REMEMBERED_NAMES) seen.add(name);
        return [name, isSplit ? listOf(value) : value];
      });
      return { ...row, data: Object.fromEntries(data) };
    });
  }
  const missing = columns.find((name) => !seen.has(name) && !known.has(name));
  if (missing !== undefined && seen.size > 0) throw unknownColumn(missing, "--split", [...seen]);
}

export function unknownColumn(name: string, flag: string, names: readonly string[]): SiftqlError {
  return badInput(`There is no column ${quote(name)}.${didYouMeanHint(name, names)} Name another with ${flag}.`);
}

function listOf(value: Json): Json {
  if (typeof value === "string") return itemsOf(value);
  return value === null || Array.isArray(value) ? value : [value];
}

function itemsOf(cell: string): string[] {
  return cell.split(",").flatMap((item) => item.trim() || []);
}

/** Warns of a column whose cells look like lists: by its name, or since the same items recur in any place. */
export function hintAtSplit(name: string, cells: readonly string[], source: string, { warn }: Reading): void {
  const example = cells.find((cell) => cell.includes(","));
  if (example === undefined) return;
  const lists = cells.map(itemsOf);
  if (lists.flat().some((item) => item.length > MAX_ITEM_LENGTH)) return;
  if (!LIST_NAME.test(wordsOf(name)) && !recursFreely(lists)) return;
  const advice = `If its cells are lists, pass --split ${shellWord(name)}.`;
  warn(`${source}: column ${quote(name)} holds values such as ${quote(example)}, and was read as text. ${advice}`, {
    parameter: "split",
    text: `Does ${quote(name)} hold lists, such as ${quote(example)}?`,
    choices: [{ value: name }],
  });
}

/**
 * Whether items occur both first and later in the lists. In `Paris, Texas` or `Smith, Ann` each part keeps its
 * position.
 */
function recursFreely(lists: readonly string[][]): boolean {
  const firsts = new Set(lists.map(([first]) => first));
  const later = lists.flatMap((list) => list.slice(1));
  return later.length > 1 && later.filter((item) => firsts.has(item)).length * 2 > later.length;
}

/** A name as one argument that can be pasted into a shell, which expands `$`, `!` and backticks in double quotes. */
export function shellWord(name: string): string {
  if (/^[\p{L}\p{N}_]+$/u.test(name)) return name;
  return /[$!`]/.test(name) ? `'${name.replaceAll("'", "'\\''")}'` : JSON.stringify(name);
}
