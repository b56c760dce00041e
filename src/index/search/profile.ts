import type { JsonObject } from "../../core/json.ts";
import { countHits, type Matches } from "../matches.ts";
import type { Scoring } from "../scoring.ts";

/** The time that each step of a search took, and how many hits it left. */
export class Profile {
  readonly #steps: JsonObject[] = [];
  #since = performance.now();

  step(name: string, left?: readonly Matches[]): void {
    const now = performance.now();
    this.#steps.push({ name, ms: Number((now - this.#since).toFixed(3)), ...(left && { hits: countHits(left) }) });
    this.#since = now;
  }

  report(scorings: readonly Scoring[]): JsonObject {
    return { plan: scorings.map(describe), steps: this.#steps };
  }
}

function describe(scoring: Scoring): JsonObject {
  const { searcher, plan, terms, target } = scoring;
  const patterns = scoring.patterns();
  return {
    index: target.index.name,
    segments: searcher.readers.length,
    match: plan.complete ? "ANY" : "ALL",
    words: terms.map((term, n) => ({
      text: term.text,
      optional: term.stopWord,
      documents: term.docFreq,
      weight: scoring.weightOf(term),
      forms: patterns.filter(({ word }) => word === n).map(({ terms, kind }) => ({ text: terms.join(" "), kind })),
    })),
    related: plan.feedback?.words.map(({ text, weight }) => ({ text, weight })) ?? [],
  };
}
