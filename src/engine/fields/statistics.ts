import type { FieldType } from "../settings.ts";
import type { PathNode } from "./path-node.ts";
import type { Step } from "./step-tree.ts";
import { FIELD_TYPES } from "./types.ts";
import type { FieldValue } from "./values.ts";

export interface Example {
  documentId: string;
  text: string;
}

/** How many of a field's first strings must all be links for the field to count as one of links. */
const LINK_SAMPLE = 5;
const LINK = /^(?:[a-z][a-z0-9+]*:\/\/|www\.|data:|\.{0,2}\/)\S+$/i;

export function isLink(text: string): boolean {
  return LINK.test(text);
}

/**
 * Statistics of one field's values in one write, from which its type is inferred. A type is tested only until some
 * value does not fit it, so most tests cost nothing.
 */
export class FieldStatistics {
  /** The keys of its path. A step is a list if any document had a list there. */
  readonly steps: Step[];
  /** For each type, the first value that cannot be converted to it. */
  readonly misfits: Partial<Record<FieldType, Example>> = {};
  /** For each step, the first document that had a list there. */
  readonly listedIn: (string | undefined)[] = [];
  /** The first document with a value. */
  firstId: string | undefined;
  readonly #kinds = { string: false, blank: false, number: false, boolean: false, geo: false, key: false };
  /** The first document with a vector, of which only one number is indexed. */
  vectorIn: string | undefined;
  #node: PathNode | undefined;
  #sampled = 0;
  #links = 0;

  constructor(node: PathNode) {
    this.steps = node.lineage().map(({ key, list }) => ({ key, list }));
  }

  add(value: FieldValue, documentId: string): void {
    const { text, node } = value;
    if (value.kind === "vector" && node.rule.type !== "VECTOR") this.vectorIn ??= documentId;
    const kind = value.kind === "listed" || value.kind === "vector" ? "number" : value.kind;
    if (node !== this.#node) this.#follow(node, documentId);
    this.#kinds[kind === "string" && text.trim() === "" ? "blank" : kind] = true;
    if (kind === "key") return;
    const { misfits } = this;
    if (!misfits.STRING && !FIELD_TYPES.STRING.fits(value)) misfits.STRING = { documentId, text };
    if (!misfits.GEO && !FIELD_TYPES.GEO.fits(value)) misfits.GEO = { documentId, text };
    if (!misfits.NUMBER && !FIELD_TYPES.NUMBER.fits(value)) misfits.NUMBER = { documentId, text };
    if (!misfits.BOOLEAN && !FIELD_TYPES.BOOLEAN.fits(value)) misfits.BOOLEAN = { documentId, text };
    if (!misfits.DATE && !FIELD_TYPES.DATE.fits(value)) misfits.DATE = { documentId, text };
    if (this.#sampled < LINK_SAMPLE && text !== "") {
      this.#sampled += 1;
      if (isLink(text)) this.#links += 1;
    }
  }

  /** The type that holds every value seen. `objects` is whether the same key has held objects too. */
  type(objects: boolean): FieldType {
    const { string, blank, number, boolean, geo, key } = this.#kinds;
    if (geo) return "GEO";
    if (objects || key) return "JSON";
    if (!this.misfits.DATE) return "DATE";
    if (string || number === boolean) return "STRING";
    // Forms and spreadsheets write a missing number as a blank string.
    if (number) return "NUMBER";
    return blank ? "STRING" : "BOOLEAN";
  }

  get holdsLinks(): boolean {
    return this.#links > 0 && this.#links === this.#sampled;
  }

  #follow(node: PathNode, documentId: string): void {
    this.#node = node;
    this.firstId ??= documentId;
    const lineage = node.lineage();
    // The key "a.b" and the key "b" inside "a" are one field, which keeps the steps that it was first seen with.
    if (lineage.length !== this.steps.length) return;
    for (const [depth, { list }] of lineage.entries()) {
      if (!list) continue;
      this.steps[depth].list = true;
      this.listedIn[depth] ??= documentId;
    }
  }
}
