/** Keeps the `limit` items that sort first. */
export class TopHeap<T> {
  readonly #items: T[] = [];
  readonly #limit: number;
  readonly #compare: (a: T, b: T) => number;

  constructor(limit: number, compare: (a: T, b: T) => number) {
    this.#limit = limit;
    this.#compare = compare;
  }

  /** The item that a better one would push out; undefined while there is room. */
  get last(): T | undefined {
    return this.#items.length < this.#limit ? undefined : this.#items[0];
  }

  add(item: T): void {
    if (this.#items.length < this.#limit) this.#siftUp(item);
    else if (this.#limit > 0 && this.#compare(item, this.#items[0]) < 0) this.#siftDown(item);
  }

  sorted(): T[] {
    return this.#items.toSorted(this.#compare);
  }

  #siftUp(item: T): void {
    const items = this.#items;
    let at = items.length;
    for (; at > 0 && this.#compare(items[(at - 1) >> 1], item) < 0; at = (at - 1) >> 1)
      items[at] = items[(at - 1) >> 1];
    items[at] = item;
  }

  #siftDown(item: T): void {
    const items = this.#items;
    let at = 0;
    for (let child = 1; child < items.length; child = at * 2 + 1) {
      if (child + 1 < items.length && this.#compare(items[child], items[child + 1]) < 0) child++;
      if (this.#compare(item, items[child]) >= 0) break;
      items[at] = items[child];
      at = child;
    }
    items[at] = item;
  }
}

/** Documents or blocks by the most that they can score, the greatest first. */
export class BoundQueue {
  readonly #bounds: number[] = [];
  readonly #items: number[] = [];
  size = 0;

  /** Minus infinity when it is empty. */
  get max(): number {
    return this.size > 0 ? this.#bounds[0] : Number.NEGATIVE_INFINITY;
  }

  push(item: number, bound: number): void {
    const [bounds, items] = [this.#bounds, this.#items];
    let at = this.size++;
    for (; at > 0 && bounds[(at - 1) >> 1] < bound; at = (at - 1) >> 1) {
      bounds[at] = bounds[(at - 1) >> 1];
      items[at] = items[(at - 1) >> 1];
    }
    bounds[at] = bound;
    items[at] = item;
  }

  pop(): number {
    const [bounds, items] = [this.#bounds, this.#items];
    const first = items[0];
    const size = --this.size;
    let at = 0;
    for (let child = 1; child < size; child = at * 2 + 1) {
      if (child + 1 < size && bounds[child + 1] > bounds[child]) child++;
      if (bounds[child] <= bounds[size]) break;
      bounds[at] = bounds[child];
      items[at] = items[child];
      at = child;
    }
    bounds[at] = bounds[size];
    items[at] = items[size];
    return first;
  }

  dropBelow(least: number): void {
    const { size } = this;
    this.size = 0;
    for (let at = 0; at < size; at++) if (this.#bounds[at] >= least) this.push(this.#items[at], this.#bounds[at]);
  }
}
