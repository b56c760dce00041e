import type { Analyzer } from "../../text/analyzer.ts";
import { phoneticCodes } from "../../text/phonetic.ts";
import { stringOrder } from "./string-order.ts";
import { pointerFrom, SOUND, spellingOf, termOf } from "./term-keys.ts";

/** Notes which keys were met in which language, or in a phonetic field, and makes the pointers to them. */
export class Pointers {
  readonly #met = new Map<string, Uint8Array>();

  get languages(): string[] {
    return [...this.#met.keys()].filter((language) => language !== SOUND);
  }

  /** A function that takes the number of each key met in `language`, or in SOUND. */
  noter(language: string): (key: number) => void {
    let met = this.#met.get(language) ?? new Uint8Array(64);
    this.#met.set(language, met);
    return (key) => {
      if (key >= met.length) {
        const larger = new Uint8Array(key * 2);
        larger.set(met);
        met = larger;
        this.#met.set(language, met);
      }
      met[key] = 1;
    };
  }

  sorted(keys: readonly string[], analyzer: Analyzer): string[] {
    const pointers: string[] = [];
    for (const [language, met] of this.#met) {
      for (let number = met.indexOf(1); number >= 0; number = met.indexOf(1, number + 1)) {
        const key = keys[number];
        const roots = language === SOUND ? phoneticCodes(termOf(key)) : analyzer.stems(spellingOf(key), language);
        // A word that is its own stem needs no pointer: a search looks a stem up as a word, too.
        for (const root of roots)
          if (root !== key || language === SOUND) pointers.push(pointerFrom(language, root) + key);
      }
    }
    return Array.from(stringOrder(pointers), (index) => pointers[index]);
  }
}
