import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { lazy } from "../../text/lazy.ts";

/** The functions of assembly/, where each is described. Arrays are passed by their addresses in the workspace. */
export interface Kernels {
  countBits(bits: number, bytes: number): number;
  countCommonBits(a: number, b: number, bytes: number): number;
  andBits(a: number, b: number, bytes: number): void;
  andNotBits(a: number, b: number, bytes: number): void;
  orBits(a: number, b: number, bytes: number): void;
  boundBlocks(query: number, blocks: number, bounds: number): void;
  boundDocuments(query: number, block: number, least: number, found: number): number;
  estimateVectors(
    groups: number,
    rows: number,
    codeBytes: number,
    tables: number,
    step: number,
    offset: number,
    alongWeight: number,
    allowed: number,
    least: number,
    found: number,
  ): number;
  dotProducts(query: number, vectors: number, dimensions: number, count: number, products: number): void;
  markDocuments(from: number, to: number, fields: number, bits: number): void;
  addImpacts(
    from: number,
    to: number,
    fields: number,
    k1: number,
    quality: number,
    partial: boolean,
    chunkWeight: number,
    pools: number,
    cells: number,
    bits: number,
  ): void;
  drainImpacts(
    blocks: number,
    bits: number,
    cells: number,
    pools: number,
    starts: number,
    maxima: number,
    offsets: number,
    packed: number,
  ): void;
}

interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): void;
}

/** Node's types leave it out. */
declare const WebAssembly: {
  Module: new (bytes: Uint8Array) => object;
  Instance: new (module: object) => { exports: Kernels & { memory: Memory } };
};

const compiled = lazy(() => new WebAssembly.Module(readFileSync(createRequire(import.meta.url).resolve("#kernels"))));

const PAGE_BYTES = 65_536;
/** For SIMD loads. */
const ALIGNMENT = 16;

/**
 * The memory of one thread's kernels. Nothing stays in it: a task calls `begin`, copies its input in, runs kernels,
 * and copies the result out before another task begins.
 */
export class Workspace {
  /** The first page is the compiler's. From here lies the room that `begin` promises to be zero. */
  static readonly ZEROES = PAGE_BYTES;
  readonly kernels: Kernels;
  /** Views of the whole memory, which are replaced whenever it grows. */
  bytes: Uint8Array;
  integers: Int32Array;
  floats: Float32Array;
  /** The first free address. A task may set it back, to use the same room again. */
  top = Workspace.ZEROES;
  readonly #memory: Memory;
  /** The room for zeroes ends here. No other use is made of it, so it need not be cleared for each task. */
  #zeroesEnd = Workspace.ZEROES;
  #zeroesInUse = false;

  constructor() {
    const { exports } = new WebAssembly.Instance(compiled());
    this.kernels = exports;
    this.#memory = exports.memory;
    [this.bytes, this.integers, this.floats] = viewsOf(exports.memory);
  }

  /** A task that asks for `zeroes` must leave them zero, and then call `end`. If it fails, the next one clears them. */
  begin(zeroes = 0): this {
    const clearFrom = this.#zeroesInUse ? Workspace.ZEROES : this.#zeroesEnd;
    this.top = Workspace.ZEROES;
    this.reserve(Math.max(zeroes, this.#zeroesEnd - Workspace.ZEROES));
    if (clearFrom < this.top) this.bytes.fill(0, clearFrom, this.top);
    this.#zeroesEnd = this.top;
    this.#zeroesInUse = zeroes > 0;
    return this;
  }

  end(): void {
    this.#zeroesInUse = false;
  }

  /** The address of so many bytes, which may hold anything. */
  reserve(length: number): number {
    const at = this.top;
    this.top += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    if (this.top > this.bytes.length) {
      this.#memory.grow(Math.ceil((this.top - this.bytes.length) / PAGE_BYTES));
      [this.bytes, this.integers, this.floats] = viewsOf(this.#memory);
    }
    return at;
  }

  /** The address of a copy of `data`. */
  put(data: Uint8Array): number {
    const at = this.reserve(data.length);
    this.bytes.set(data, at);
    return at;
  }
}

function viewsOf({ buffer }: Memory): [Uint8Array, Int32Array, Float32Array] {
  return [new Uint8Array(buffer), new Int32Array(buffer), new Float32Array(buffer)];
}

export const workspace = lazy(() => new Workspace());
