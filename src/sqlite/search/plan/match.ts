import type { QueryTerm, Requirement } from "../../../engine/search/plan.ts";
import { intersect, NO_DOCS, subtract, union } from "../doc-sets.ts";
import { spanOf } from "../lists/reading.ts";
import { liveDocs } from "../lists/word-lists.ts";
import { Evidence, type Occurrence } from "../rank/evidence.ts";
import type { Shard } from "../shard.ts";
import type { Leaf } from "./leaf.ts";

/** Finds the live documents of a shard that meet a requirement. */
export class Matcher {
  readonly #shard: Shard;
  readonly #leafOf: (term: QueryTerm) => Leaf;

  constructor(shard: Shard, leafOf: (term: QueryTerm) => Leaf) {
    this.#shard = shard;
    this.#leafOf = leafOf;
  }

  match(requirement: Requirement, among?: Uint32Array): Uint32Array {
    switch (requirement.type) {
      case "term":
        return union(this.#lists(requirement).map((docs) => (among ? intersect(among, docs) : docs)));
      case "near":
        return this.#near(requirement.terms, requirement.distance, among);
      case "documents": {
        const docs = requirement.refs.map((version) => this.#shard.segment.find(Number(version)));
        return intersect(among ?? this.#shard.docs, Uint32Array.from(docs.filter((doc) => doc >= 0)).sort());
      }
      case "not":
        return subtract(among ?? this.#shard.docs, this.match(requirement.requirement, among));
      case "or":
        this.#shard.deadline.check();
        return union(requirement.requirements.map((child) => this.match(child, among)));
      case "and":
        return this.#all(requirement.requirements, among);
    }
  }

  /** Starts with the rarest, so that each next step has few documents to test. */
  #all(requirements: readonly Requirement[], among: Uint32Array | undefined): Uint32Array {
    const { size } = this.#shard.segment;
    const estimate = (child: Requirement): number =>
      child.type === "term" ? Math.min(size, child.term.docFreq) : child.type === "not" ? size * 2 : size;
    let docs = among;
    for (const child of requirements.toSorted((a, b) => estimate(a) - estimate(b))) {
      docs = this.match(child, docs);
      if (docs.length === 0) return NO_DOCS;
    }
    return docs ?? this.#shard.docs;
  }

  #lists({ term, typos }: Requirement & { type: "term" }): Uint32Array[] {
    const leaf = this.#leafOf(term);
    return [...leaf.sound.readings, ...(typos ? leaf.typos.readings : [])].map((reading) =>
      liveDocs(reading, this.#shard),
    );
  }

  #near(terms: readonly QueryTerm[], distance: number, among: Uint32Array | undefined): Uint32Array {
    const leaves = terms.map(this.#leafOf);
    const width = leaves.reduce((sum, leaf) => sum + spanOf(leaf.sound.readings[0]), distance);
    const candidates = this.#all(
      terms.map((term) => ({ type: "term", term, typos: false })),
      among,
    );
    const evidence = new Evidence(this.#shard);
    evidence.expect(() => candidates);
    return candidates.filter((doc, n) => {
      if (n % 256 === 0) this.#shard.deadline.check();
      return fitWithin(
        leaves.map((leaf) => evidence.of(leaf, doc, false)),
        width,
      );
    });
  }
}

/** Whether each list has an occurrence of its own in one stretch of `width` positions of one field. */
function fitWithin(lists: readonly Occurrence[][], width: number): boolean {
  return lists.flat().some((first) => {
    const taken: number[] = [];
    return lists.every((list) => {
      const chosen = list.find(({ position }) => position >= first.position && !taken.includes(position));
      if (!chosen || chosen.field !== first.field || chosen.end - first.position > width) return false;
      taken.push(chosen.position);
      return true;
    });
  });
}
