import { SiftqlError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { quote } from "../../core/quote.ts";
import type { Analyzers } from "../analyzers.ts";
import { compileFilter } from "../compile-filter.ts";
import type { IndexInfo } from "../index-info.ts";
import type { PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { rulesFor } from "../search/rules.ts";
import { MAX_PINS, type Pin, type Rule } from "../settings.ts";
import { standingBoosts } from "./boosts.ts";

/** The search as its indexes' rules rewrite it. */
export function withRules(search: PreparedSearch, analyzers: Analyzers, limits: Limits): PreparedSearch {
  if (search.targets.every(({ index }) => index.settings.rules.length === 0)) return search;
  const now = Date.now();
  const found = search.targets.map(({ tree, index: { settings } }) =>
    rulesFor(tree, settings, analyzers.of(settings), now),
  );
  const expiresAt = Math.min(...found.map((one) => one.expiresAt));
  return {
    ...search,
    targets: search.targets.map((target, n) => rewritten(target, found[n].rules, search, limits)),
    rules: found.flatMap(({ rules }) => rules.map(({ name, data }) => ({ name, data }))),
    warnings: search.targets.flatMap(({ index }, n) => found[n].rules.flatMap((rule) => misfit(rule, index, limits))),
    expiresAt: Number.isFinite(expiresAt) ? expiresAt : undefined,
  };
}

function rewritten(
  target: SearchTarget,
  rules: readonly Rule[],
  { order, now }: PreparedSearch,
  limits: Limits,
): SearchTarget {
  if (rules.length === 0) return target;
  const { index, tree } = target;
  // A rule may be set before any document has its fields, and must not fail searches meanwhile.
  const conditions = rules.flatMap(({ filter }) =>
    filter ? compileFilter(filter, index, limits, { unknownFields: "absent", unsuitedTests: "absent" }) : [],
  );
  const boosts = standingBoosts(
    rules.flatMap(({ boosts = [] }) => boosts),
    index,
    { searched: index, tree, limits, now },
  );
  const hidden = new Set(rules.flatMap(({ hide = [] }) => hide));
  const byRelevance = order[0].type === "score" && order[0].descending;
  const pins = new Map<string, Pin>();
  for (const pin of byRelevance ? rules.flatMap(({ pin = [] }) => pin) : []) {
    if (!hidden.has(pin.id) && !pins.has(pin.id) && pins.size < MAX_PINS) pins.set(pin.id, pin);
  }
  return {
    ...target,
    filters: conditions.length > 0 ? [...target.filters, { type: "and", conditions, fixed: true }] : target.filters,
    boosts: [...target.boosts, ...boosts],
    hidden: [...hidden],
    pins: [...pins.values()],
  };
}

/** Says why a rule's filter would be refused in a search, since a misspelt field quietly leaves out every hit. */
function misfit({ name, filter }: Rule, index: IndexInfo, limits: Limits): string[] {
  try {
    if (filter) compileFilter(filter, index, limits);
    return [];
  } catch (error) {
    if (!(error instanceof SiftqlError)) throw error;
    return [`No document passes a test in the filter of rule ${quote(name)}. ${error.message}`];
  }
}
