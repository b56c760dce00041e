// Bounds scores by the terms' impacts. score/text-bounds.ts lays out what these read, and says why each bound holds.

/** What is known of a document or a block before any of its tokens are read. As wide as a SIMD register. */
@unmanaged
class Sums {
  words: f32;
  /** The most that the opening bonus can be, judged by the query's first word and by its last. */
  first: f32;
  last: f32;
  /** A bit for each slot that has a term. */
  slots: u32;
}

/** One list of a term's impacts. Followed by two tables of 16 floats, which give `Sums.first` and `Sums.last` by four bits of a cell. */
@unmanaged
class Term {
  starts: usize;
  maxima: usize;
  offsets: usize;
  cells: usize;
  bit: u32;
  /** What one unit of its impact is worth. */
  unit: f32;
  /** Whether its tables hold anything but zeroes. */
  opens: u32;
  /** Of several lists of one term, only the greatest impact counts. This says which of them it is, from 1; else 0. */
  rival: u32;
}

/** Starts with the `Sums` that every document is granted. */
@unmanaged
class Query extends Sums {
  /** The slots without which there is no opening bonus. */
  needed: u32;
  terms: usize;
  termsEnd: usize;
  /** For each pair of slots, their bits, and what closeness adds to the factor when both have terms. */
  pairs: usize;
  pairsEnd: usize;
  /** By `slots`, the most that closeness can multiply by; 0 until it is worked out. */
  factors: usize;
  /** Room for the `Sums` of a block's documents, and then for a byte each: its greatest impact in rival lists. */
  sums: usize;
  /** The bitmap of the documents to bound. */
  docs: usize;
}

const FIRSTS: usize = 32;
const LASTS: usize = 96;
const TERM_BYTES: usize = 160;
const GREATEST: usize = 4096;

/** `counted`: the impact that the sums already hold for this term. */
@inline
function add(sums: Sums, term: Term, cell: u32, counted: u32): void {
  sums.words += term.unit * ((max(cell >>> 8, counted) - counted) as f32);
  sums.slots |= term.bit;
  if (term.opens === 0) return;
  // Floats that are not negative compare as their bits do, which is quicker.
  const at = changetype<usize>(sums);
  const tables = changetype<usize>(term);
  store<u32>(at, max(load<u32>(at, 4), load<u32>(tables + ((cell >>> 2) & 60), FIRSTS)), 4);
  store<u32>(at, max(load<u32>(at, 8), load<u32>(tables + ((cell & 15) << 2), LASTS)), 8);
}

function factorOf(query: Query, slots: u32): f32 {
  let factor: f32 = 1;
  for (let pair = query.pairs; pair < query.pairsEnd; pair += 8)
    if ((load<u32>(pair) & ~slots) === 0) factor += load<f32>(pair, 4);
  store<f32>(query.factors + (slots << 2), factor);
  return factor;
}

@inline
function total(query: Query, sums: Sums): f32 {
  let factor = load<f32>(query.factors + (sums.slots << 2));
  if (factor === 0) factor = factorOf(query, sums.slots);
  const opening = min(reinterpret<u32>(sums.first), reinterpret<u32>(sums.last));
  return sums.words * factor + reinterpret<f32>(select<u32>(opening, 0, (query.needed & ~sums.slots) === 0));
}

/** Writes a double for each block. */
export function boundBlocks(query: Query, blocks: u32, bounds: usize): void {
  const sums = changetype<Sums>(query.sums);
  for (let block: u32 = 0; block < blocks; block++) {
    v128.store(query.sums, v128.load(changetype<usize>(query)));
    for (let at = query.terms, counted: u32 = 0; at < query.termsEnd; at += TERM_BYTES) {
      const term = changetype<Term>(at);
      const cell: u32 = load<u16>(term.maxima + (block << 1));
      if (term.rival <= 1) counted = 0;
      if (cell !== 0) add(sums, term, cell, counted);
      counted = max(counted, cell >>> 8);
    }
    store<f64>(bounds + (block << 3), total(query, sums) as f64);
  }
}

/** Writes those of a block's documents whose bounds reach `least`, each as an integer and a float. Returns how many. */
export function boundDocuments(query: Query, block: u32, least: f64, found: usize): u32 {
  const base = v128.load(changetype<usize>(query));
  const room = query.sums;
  const bits = query.docs + (block << 5);
  // The sums of other documents are left to grow, since nothing reads them before they are set again.
  for (let first: u32 = 0; first < 256; first += 64) {
    for (let word = load<u64>(bits + (first >>> 3)); word !== 0; word &= word - 1)
      v128.store(room + ((first + (ctz(word) as u32)) << 4), base);
  }
  for (let at = query.terms; at < query.termsEnd; at += TERM_BYTES) {
    const term = changetype<Term>(at);
    const offsets = term.offsets;
    const cells = term.cells;
    const end = load<u32>(term.starts + (block << 2), 4);
    if (term.rival === 1) for (let n: usize = 0; n < 256; n += 16) v128.store(room + n, i8x16.splat(0), GREATEST);
    for (let n = load<u32>(term.starts + (block << 2)); n < end; n++) {
      const offset = load<u8>(offsets + n) as usize;
      const cell: u32 = load<u16>(cells + (n << 1));
      let counted: u32 = 0;
      if (term.rival !== 0) {
        counted = load<u8>(room + offset, GREATEST);
        store<u8>(room + offset, max(counted, cell >>> 8), GREATEST);
      }
      add(changetype<Sums>(room + (offset << 4)), term, cell, counted);
    }
  }
  let count: u32 = 0;
  for (let first: u32 = 0; first < 256; first += 64) {
    for (let word = load<u64>(bits + (first >>> 3)); word !== 0; word &= word - 1) {
      const offset = first + (ctz(word) as u32);
      const bound = total(query, changetype<Sums>(room + (offset << 4)));
      store<u32>(found + (count << 3), (block << 8) + offset);
      store<f32>(found + (count << 3), bound, 4);
      count += ((bound as f64) >= least) as u32;
    }
  }
  return count;
}
