import type { JsonObject } from "../../core/json.ts";
import type { IndexSearch } from "./index-search.ts";
import { countHits, type Selection } from "./selection.ts";

/** The time that each step of a search took, and how many hits it left. */
export class Profile {
  readonly #steps: JsonObject[] = [];
  #since = performance.now();

  step(name: string, left?: readonly Selection[]): void {
    const now = performance.now();
    this.#steps.push({ name, ms: Number((now - this.#since).toFixed(3)), ...(left && { hits: countHits(left) }) });
    this.#since = now;
  }

  report(searches: readonly IndexSearch[]): JsonObject {
    const plan = searches.map(({ view, reader, plan, leaves, scoring }) => ({
      index: view.info.name,
      segments: reader.shards.length,
      match: plan.complete ? "ANY" : "ALL",
      words: leaves.map(({ term: { text, stopWord: optional, docFreq }, weight, sound, typos }) => ({
        text,
        optional,
        documents: docFreq,
        weight,
        forms: [...sound.forms, ...typos.forms].map(({ terms, kind }) => ({ text: terms.join(" "), kind })),
      })),
      related: scoring.related.map(({ text, weight }) => ({ text, weight })),
    }));
    return { plan, steps: this.#steps };
  }
}
