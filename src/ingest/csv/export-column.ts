import type { Json } from "../../core/json.ts";
import { withExponents } from "../json/big-integers.ts";
import { bareText, guard } from "./cell-guards.ts";
import { kindOf } from "./column-kind.ts";
import { ColumnProfile, jsonIn } from "./column-profile.ts";
import { columnName, isValue } from "./header.ts";
import { TOTAL_LABEL } from "./total-row.ts";

/** What would be no value, could hide a formula, or would not survive UTF-8 or a spreadsheet. */
const FRAGILE = /^$|^\s|\p{Surrogate}|[^\P{Cc}\t\n\r]/u;
const MISLEADING_KEY = /^("|sep=)|:(string|json)$/i;

/**
 * A column of an export. It has a plain name where an import would read its cells as the values that they were, and
 * else a type too: `:string`, or `:json` for cells that are JSON wherever they can be read as such.
 */
export class ExportColumn {
  readonly key: string;
  readonly #profile = new ColumnProfile();
  readonly #types = new Set<string>();

  constructor(key: string) {
    this.key = key;
  }

  observe(value: Json): void {
    const isBare = typeof value !== "string" || this.#survivesBare(value);
    this.#types.add(!isBare ? "literal" : Array.isArray(value) ? "list" : typeof value);
    this.#profile.add(typeof value === "string" ? guard(value) : jsonText(value), 0);
  }

  /** Has the column's values read as they are, whatever its name suggests. */
  keepLiteral(): void {
    this.#types.add("literal");
  }

  /** The header's cell, and how to write the others. */
  plan(): { header: string; write(value: Json): string } {
    const { key } = this;
    const isOdd = FRAGILE.test(key) || MISLEADING_KEY.test(key) || columnName(guard(key), 0).name !== key;
    const mark = this.#mark() ?? (isOdd || isValue(key) ? "json" : undefined);
    const name = isOdd ? JSON.stringify(key) : guard(key);
    const isBare = (text: string): boolean =>
      mark !== "json" || (this.#survivesBare(text) && jsonIn(guard(text)) === undefined);
    return {
      header: mark ? `${name}:${mark}` : name,
      write: (value) => (typeof value === "string" && isBare(value) ? guard(value) : jsonText(value)),
    };
  }

  /** Besides being changed, a cell could have its row taken for the header again, or for totals. */
  #survivesBare(text: string): boolean {
    const looksGuarded = bareText(guard(text), true) !== text;
    return !FRAGILE.test(text) && !looksGuarded && text !== this.key && !TOTAL_LABEL.test(text);
  }

  #mark(): "string" | "json" | undefined {
    const [type, other] = this.#types;
    if (other !== undefined) return "json";
    const kind = kindOf(this.key, this.#profile);
    if (type !== "string") return kind === type ? undefined : "json";
    const staysAsItIs = kind === "date" && this.#profile.onlyIso && this.#profile.count("placeholder") === 0;
    return kind === "text" || staysAsItIs ? undefined : "string";
  }
}

function jsonText(value: Json): string {
  return withExponents(JSON.stringify(value));
}
