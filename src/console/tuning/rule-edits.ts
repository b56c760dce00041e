import type { Client } from "../api/client.ts";
import { readIndex } from "./settings.ts";

export interface Pin {
  id: string;
  position: number;
}

/** As the server gives it, which is also how it takes it. */
export interface Rule {
  name: string;
  query: string | null;
  contains: boolean;
  from: string | null;
  until: string | null;
  pin: Pin[] | null;
  hide: string[] | null;
  filter: unknown;
  boosts: unknown[] | null;
  data: unknown;
}

export interface RulesData {
  settings: { rules: Rule[] };
}

export type Edit = (rule: Rule) => Rule;

/** A node of `parseQuery`'s tree. */
interface QueryNode {
  type: string;
  text?: string;
  child?: QueryNode;
  children?: QueryNode[];
}

export const RULES = `settings { rules {
  name query contains from until pin { id position } hide filter boosts { filter field near { lat lng } halfAt weight } data
} }`;

const APPLIED = `query ($index: String!, $query: String!) {
  search(index: $index, query: $query, limit: 0) { rules { name } }
  parseQuery(index: $index, query: $query) { tree }
}`;
const SET = "mutation ($index: String!, $rule: RuleInput!) { setRule(index: $index, rule: $rule) { name } }";
const DELETE = "mutation ($index: String!, $name: String!) { deleteRule(index: $index, name: $name) }";

/** Without a position, the document takes the first that the rule has free. */
export function pinning(id: string, position?: number): Edit {
  return (rule) => {
    const released = releasing(id)(rule);
    const others = released.pin ?? [];
    let free = 1;
    while (others.some((pin) => pin.position === free)) free++;
    return {
      ...released,
      pin: [{ id, position: position ?? free }, ...others].sort((a, b) => a.position - b.position),
    };
  };
}

export function hiding(id: string): Edit {
  return (rule) => {
    const released = releasing(id)(rule);
    return { ...released, hide: [...(released.hide ?? []), id] };
  };
}

/** Neither pins nor hides the document. */
export function releasing(id: string): Edit {
  const orNull = <Item>(items: Item[] | undefined): Item[] | null => (items?.length ? items : null);
  return (rule) => ({
    ...rule,
    pin: orNull(rule.pin?.filter((pin) => pin.id !== id)),
    hide: orNull(rule.hide?.filter((hidden) => hidden !== id)),
  });
}

/** Edits the rules that have these names. */
export async function editRules(client: Client, index: string, names: readonly string[], edit: Edit): Promise<void> {
  for (const rule of await readRules(client, index)) {
    if (names.includes(rule.name)) await storeRule(client, index, rule, edit);
  }
}

/** Edits the rule that holds for this very query, at all times. If there is none, one is made. */
export async function editQueryRule(client: Client, index: string, query: string, edit: Edit): Promise<void> {
  const [rules, { search, parseQuery }] = await Promise.all([
    readRules(client, index),
    client.run<{ search: { rules: { name: string }[] }; parseQuery: { tree: QueryNode } }>(APPLIED, { index, query }),
  ]);
  const applied = rules.filter((rule) => search.rules.some(({ name }) => name === rule.name));
  const own = applied.find(({ query, contains, from, until }) => query !== null && !contains && !from && !until);
  await storeRule(client, index, own ?? newRule(askedWords(parseQuery.tree).join(" "), rules), edit);
}

export function deleteRule(client: Client, index: string, name: string): Promise<unknown> {
  return client.run(DELETE, { index, name });
}

async function readRules(client: Client, index: string): Promise<Rule[]> {
  return (await readIndex<RulesData>(client, index, RULES)).settings.rules;
}

/** A rule that the edit leaves with nothing to do is deleted. */
async function storeRule(client: Client, index: string, before: Rule, edit: Edit): Promise<void> {
  const rule = edit(before);
  if (JSON.stringify(rule) === JSON.stringify(before)) return;
  const isIdle = [rule.pin, rule.hide, rule.filter, rule.boosts, rule.data].every((part) => part === null);
  await (isIdle ? deleteRule(client, index, rule.name) : client.run(SET, { index, rule }));
}

function newRule(query: string, others: readonly Rule[]): Rule {
  const stem = query || "empty search";
  let name = stem;
  for (let n = 2; others.some((rule) => rule.name === name); n++) name = `${stem} ${n}`;
  return {
    name,
    query,
    contains: false,
    from: null,
    until: null,
    pin: null,
    hide: null,
    filter: null,
    boosts: null,
    data: null,
  };
}

/** A rule is compared with a search's words, without its operators and exclusions. */
function askedWords({ type, text, child, children }: QueryNode): string[] {
  if (type === "not") return [];
  return text === undefined ? (children ?? (child ? [child] : [])).flatMap(askedWords) : [text];
}
