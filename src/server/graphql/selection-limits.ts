import {
  type DirectiveNode,
  type DocumentNode,
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type SelectionSetNode,
  type ValueNode,
} from "graphql";
import { limitExceeded } from "../failures.ts";
import type { RequestLimits } from "../options.ts";

type SelectionLimits = Pick<RequestLimits, "maxDepth" | "maxSelections" | "maxAliases" | "maxTokens">;

/** Validation compares each pair of fields that share a name, and of fragments. This many take some 50 ms. */
const MOST_COMPARISONS = 50_000;
/** Comparing two strings of this length costs about as much as comparing two small values. */
const CHARACTERS_PER_COMPARISON = 100;

/** What lands in one object of the response. */
interface MergedSet {
  fields: Map<string, FieldNode[]>;
  spreads: number;
  /** How deep fragments lie within fragments. Validation goes over the set again at each level. */
  layers: number;
}

/**
 * Refuses a document that would be costly to validate or to run, in time bounded by the limits themselves.
 * Returns the number of selections, with fragments expanded.
 */
export function checkSelections(document: DocumentNode, limits: SelectionLimits): number {
  const census = new Census(fragmentsOf(document), limits);
  for (const definition of document.definitions) {
    if (definition.kind === Kind.OPERATION_DEFINITION) census.count([definition.selectionSet], 1);
  }
  for (const definition of document.definitions) {
    const isUnused = definition.kind === Kind.FRAGMENT_DEFINITION && !census.spread.has(definition);
    if (isUnused) census.count([definition.selectionSet], 1);
  }
  return census.selections;
}

function fragmentsOf(document: DocumentNode): Record<string, FragmentDefinitionNode> {
  const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  for (const definition of document.definitions) {
    if (definition.kind === Kind.FRAGMENT_DEFINITION) fragments[definition.name.value] = definition;
  }
  return fragments;
}

class Census {
  readonly spread = new Set<FragmentDefinitionNode>();
  selections = 0;
  readonly #fragments: Record<string, FragmentDefinitionNode>;
  readonly #limits: SelectionLimits;
  #aliases = 0;
  #values = 0;
  #comparisons = 0;

  constructor(fragments: Record<string, FragmentDefinitionNode>, limits: SelectionLimits) {
    this.#fragments = fragments;
    this.#limits = limits;
  }

  count(sets: readonly SelectionSetNode[], depth: number): void {
    const { maxDepth } = this.#limits;
    if (depth > maxDepth) throw limitExceeded(`The operation is more than ${maxDepth} fields deep.`, maxDepth);
    const merged: MergedSet = { fields: new Map(), spreads: 0, layers: 1 };
    for (const set of sets) this.#merge(set, merged, []);

    this.#compare(merged.spreads * (merged.spreads - 1));
    for (const fields of merged.fields.values()) {
      if (fields.length > 1) this.#compare(merged.layers * (fields.length - 1) * sum(fields, fieldWeight));
      const inner = fields.flatMap((field) => field.selectionSet ?? []);
      if (inner.length > 0) this.count(inner, depth + 1);
    }
  }

  /** `within` names the fragments around `set`; an inline one has no name. */
  #merge(set: SelectionSetNode, merged: MergedSet, within: readonly string[]): void {
    const { maxDepth, maxSelections } = this.#limits;
    if (within.length > maxDepth) throw limitExceeded(`Fragments nest more than ${maxDepth} deep.`, maxDepth);
    merged.layers = Math.max(merged.layers, within.length + 1);
    for (const selection of set.selections) {
      if (++this.selections > maxSelections) {
        const message = `The document selects more than ${maxSelections} fields, with its fragments expanded.`;
        throw limitExceeded(message, maxSelections);
      }
      for (const directive of selection.directives ?? []) this.#addArguments(directive);
      if (selection.kind === Kind.FIELD) {
        this.#addArguments(selection);
        this.#addField(selection, merged);
      } else if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.#merge(selection.selectionSet, merged, [...within, ""]);
      } else {
        const name = selection.name.value;
        if (within.includes(name)) throw new GraphQLError(`Fragment "${name}" spreads itself.`, { nodes: selection });
        merged.spreads++;
        const fragment = this.#fragments[name];
        if (!fragment) continue;
        this.spread.add(fragment);
        this.#merge(fragment.selectionSet, merged, [...within, name]);
      }
    }
  }

  #addField(field: FieldNode, { fields }: MergedSet): void {
    const { maxAliases } = this.#limits;
    if (field.alias && ++this.#aliases > maxAliases) {
      throw limitExceeded(`The document has more than ${maxAliases} aliases.`, maxAliases);
    }
    const key = (field.alias ?? field.name).value;
    const namesakes = fields.get(key);
    if (namesakes) namesakes.push(field);
    else fields.set(key, [field]);
  }

  /** A fragment's arguments are validated for each operation, and coerced for each spread. */
  #addArguments(node: FieldNode | DirectiveNode): void {
    const { maxTokens } = this.#limits;
    this.#values += sum(node.arguments ?? [], ({ value }) => valueWeight(value, 0));
    if (this.#values <= maxTokens) return;
    throw limitExceeded(`With its fragments expanded, the document has more than ${maxTokens} values.`, maxTokens);
  }

  #compare(orderedPairs: number): void {
    this.#comparisons += orderedPairs / 2;
    if (this.#comparisons <= MOST_COMPARISONS) return;
    throw limitExceeded("The document repeats fields or fragments too often. Select each once.", MOST_COMPARISONS);
  }
}

function fieldWeight(field: FieldNode): number {
  return 1 + sum(field.arguments ?? [], ({ value }) => valueWeight(value, 1 / CHARACTERS_PER_COMPARISON));
}

function valueWeight(value: ValueNode, perCharacter: number): number {
  if (value.kind === Kind.LIST) return 1 + sum(value.values, (item) => valueWeight(item, perCharacter));
  if (value.kind === Kind.OBJECT) return 1 + sum(value.fields, (field) => valueWeight(field.value, perCharacter));
  return 1 + (value.kind === Kind.STRING ? value.value.length * perCharacter : 0);
}

function sum<T>(items: readonly T[], weigh: (item: T) => number): number {
  return items.reduce((total, item) => total + weigh(item), 0);
}
