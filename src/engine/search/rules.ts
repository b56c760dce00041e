import { dateOf } from "../../query/scales.ts";
import type { QueryNode } from "../../query/tree.ts";
import type { Analyzer } from "../analyzers.ts";
import { wordsOf } from "../assist/typed-words.ts";
import type { IndexSettings, Rule } from "../settings.ts";

const tables = new WeakMap<readonly Rule[], WeakMap<Analyzer, RuleTable>>();

/** The rules of an index that hold for a query at a moment, in their order, and when that may next change. */
export function rulesFor(
  tree: QueryNode,
  settings: IndexSettings,
  analyzer: Analyzer,
  now: number,
): { rules: Rule[]; expiresAt: number } {
  const byAnalyzer = tables.get(settings.rules) ?? new WeakMap<Analyzer, RuleTable>();
  const table = byAnalyzer.get(analyzer) ?? new RuleTable(settings, analyzer);
  tables.set(settings.rules, byAnalyzer.set(analyzer, table));

  const rules: Rule[] = [];
  let expiresAt = Number.POSITIVE_INFINITY;
  for (const rule of table.find(askedText(tree))) {
    const from = rule.from === undefined ? Number.NEGATIVE_INFINITY : dateOf(rule.from);
    const until = rule.until === undefined ? Number.POSITIVE_INFINITY : dateOf(rule.until);
    if (now >= until) continue;
    if (now >= from) rules.push(rule);
    expiresAt = Math.min(expiresAt, now < from ? from : until);
  }
  return { rules, expiresAt };
}

/** Finds rules by the stems of their queries, so that a search pays for its own words and not for each rule. */
class RuleTable {
  readonly #rules: readonly Rule[];
  readonly #analyzer: Analyzer;
  readonly #language: string;
  /** These three hold indexes into `#rules`. */
  readonly #always: number[] = [];
  readonly #whole = new Map<string, number[]>();
  readonly #contained = new Map<string, number[]>();
  #longestContained = 0;

  constructor({ rules, language }: IndexSettings, analyzer: Analyzer) {
    this.#rules = rules;
    this.#analyzer = analyzer;
    this.#language = language === "auto" ? "en" : language;
    for (const [n, { query, contains }] of rules.entries()) {
      if (query === undefined) {
        this.#always.push(n);
        continue;
      }
      const stems = this.#stems(query);
      const table = contains && stems.length > 0 ? this.#contained : this.#whole;
      if (!table.get(stems.join(" "))?.push(n)) table.set(stems.join(" "), [n]);
      if (contains) this.#longestContained = Math.max(this.#longestContained, stems.length);
    }
  }

  find(query: string): Rule[] {
    const stems = this.#stems(query);
    const found = [...this.#always, ...(this.#whole.get(stems.join(" ")) ?? [])];
    for (let from = 0; from < stems.length; from++) {
      for (let to = Math.min(stems.length, from + this.#longestContained); to > from; to--) {
        found.push(...(this.#contained.get(stems.slice(from, to).join(" ")) ?? []));
      }
    }
    return [...new Set(found)].sort((a, b) => a - b).map((n) => this.#rules[n]);
  }

  #stems(text: string): string[] {
    const analyzer = this.#analyzer;
    return wordsOf(text, analyzer).map(({ term }) => analyzer.stems(term, this.#language)[0] ?? term);
  }
}

/** The words that a query asks for, without its operators and exclusions. */
function askedText(node: QueryNode): string {
  if (node.type === "not") return "";
  if ("children" in node) return node.children.map(askedText).join(" ");
  return "child" in node ? askedText(node.child) : node.text;
}
