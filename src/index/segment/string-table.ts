/** Numbers strings in the order they are first seen. Several times faster than a Map for strings that were just cut out. */
export class StringTable {
  readonly strings: string[] = [];
  /** Open addressing: a hash and a number plus one in each slot. */
  #slots = new Int32Array(32);

  numberOf(text: string): number {
    const hash = hashOf(text);
    const slots = this.#slots;
    const mask = slots.length - 2;
    let at = hash & mask;
    for (; slots[at + 1] !== 0; at = (at + 2) & mask) {
      if (slots[at] === hash && this.strings[slots[at + 1] - 1] === text) return slots[at + 1] - 1;
    }
    const count = this.strings.push(text);
    slots[at] = hash;
    slots[at + 1] = count;
    if (count * 4 > slots.length) this.#grow();
    return count - 1;
  }

  #grow(): void {
    const old = this.#slots;
    const slots = new Int32Array(old.length * 2);
    const mask = slots.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = old[from] & mask;
      while (slots[at + 1] !== 0) at = (at + 2) & mask;
      slots[at] = old[from];
      slots[at + 1] = old[from + 1];
    }
    this.#slots = slots;
  }
}

/** Differs between processes, so that nobody can prepare words that collide. Numbers do not depend on it. */
const SEED = (Math.random() * 2 ** 32) | 0;

function hashOf(text: string): number {
  let hash = SEED;
  for (let at = 0; at < text.length; at++) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash;
}
