// Reads the postings that segment/postings.ts lays out, and makes the impacts that score/impacts.ts describes.
//
// `fields` is a table of 256 floats, the length that each length code stands for, and then for each field 16 bytes:
// its weight (0 if it is not searched), 1 - b, b over its average length, and its level as an integer.

const FIELD_ROWS: usize = 1024;
const END_OF_KEY: u32 = 0;
const SAME_DOCUMENT: u32 = 1;
const LEAD_IS_WHOLE: u32 = 2;
const WHOLE: u32 = 8;

/** A varint, and above it the address after it. Most take one byte. */
@inline
function readUint(from: usize): u64 {
  let at = from;
  let value: u32 = load<u8>(at++);
  if (value >= 0x80) {
    value &= 0x7f;
    let shift: u32 = 7;
    let byte: u32 = 0;
    do {
      byte = load<u8>(at++);
      value |= (byte & 0x7f) << shift;
      shift += 7;
    } while (byte >= 0x80);
  }
  return ((at as u64) << 32) | (value as u64);
}

@inline
function setBit(bits: usize, doc: u32): void {
  const at = bits + (doc >>> 3);
  store<u8>(at, (load<u8>(at) as u32) | (1 << (doc & 7)));
}

/** Sets the bit of each document that has one of the keys in a searched field. */
export function markDocuments(from: usize, to: usize, fields: usize, bits: usize): void {
  let doc: u32 = -1;
  for (let at = from; at < to; ) {
    let read = readUint(at);
    at = (read >>> 32) as usize;
    if ((read as u32) === END_OF_KEY) {
      doc = -1;
      continue;
    }
    doc += (read as u32) - SAME_DOCUMENT;
    read = readUint(at);
    const facts = read as u32;
    if ((facts & 3) === 3) read = readUint((read >>> 32) as usize);
    at = ((read >>> 32) as usize) + 1;
    if (load<u32>(fields + (facts & ~15), FIELD_ROWS) !== 0) setBit(bits, doc);
  }
}

/**
 * Raises each document's 16-bit cell to what the keys give it, and sets its bit.
 *
 * With `pools`, a float for each document, frequencies add up over keys and calls; else each key counts alone.
 * `chunkWeight` is 0, or the weight of the heaviest chunk where documents are ranked by their chunks.
 */
export function addImpacts(
  from: usize,
  to: usize,
  fields: usize,
  k1: f32,
  quality: f32,
  partial: bool,
  chunkWeight: f32,
  pools: usize,
  cells: usize,
  bits: usize,
): void {
  const scale = quality * 255;
  const whole: u32 = partial ? 0 : WHOLE;
  let doc: u32 = -1;
  let frequency: f32 = 0;
  for (let at = from; at < to; ) {
    let read = readUint(at);
    at = (read >>> 32) as usize;
    const step = read as u32;
    if (step === END_OF_KEY) {
      doc = -1;
      continue;
    }
    doc += step - SAME_DOCUMENT;
    read = readUint(at);
    const facts = read as u32;
    let count = (facts & 3) + 1;
    if (count === 4) {
      read = readUint((read >>> 32) as usize);
      count += read as u32;
    }
    at = (read >>> 32) as usize;
    const length = load<f32>(fields + ((load<u8>(at++) as usize) << 2));
    if (step !== SAME_DOCUMENT) frequency = 0;

    const row = fields + (facts & ~15);
    const weight = load<f32>(row, FIELD_ROWS);
    if (weight === 0) continue;
    let worth = weight / (load<f32>(row, FIELD_ROWS + 4) + load<f32>(row, FIELD_ROWS + 8) * length);
    if (chunkWeight > 0) worth = max(worth, weight) * chunkWeight;
    if (pools !== 0) frequency = load<f32>(pools + (doc << 2));
    frequency += worth * (count as f32);
    if (pools !== 0) store<f32>(pools + (doc << 2), frequency);

    const impact = min<u32>((((scale * frequency) / (frequency + k1)) as i32) + 1, 255);
    const level = load<u32>(row, FIELD_ROWS + 12);
    const lead = (facts >>> 2) & 3;
    const first = select<u32>(level | select<u32>(whole, 0, lead === LEAD_IS_WHOLE), 0, lead !== 0);
    const cell: u32 = load<u16>(cells + (doc << 1));
    store<u16>(cells + (doc << 1), max(cell & 0xff00, impact << 8) | (cell & 0xff) | (first << 4) | level | whole);
    setBit(bits, doc);
  }
}

/**
 * Packs the cells of the documents whose bits are set, block by block, and leaves `bits`, `cells` and any `pools` zero.
 * Writes where each block starts and the last one ends, each block's greatest cell, and each document's offset and cell.
 */
export function drainImpacts(
  blocks: u32,
  bits: usize,
  cells: usize,
  pools: usize,
  starts: usize,
  maxima: usize,
  offsets: usize,
  packed: usize,
): void {
  let count: u32 = 0;
  for (let block: u32 = 0; block < blocks; block++) {
    store<u32>(starts + (block << 2), count);
    let impact: u32 = 0;
    let flags: u32 = 0;
    for (let first = block << 8; first < (block + 1) << 8; first += 64) {
      let word = load<u64>(bits + (first >>> 3));
      if (word === 0) continue;
      store<u64>(bits + (first >>> 3), 0);
      for (; word !== 0; word &= word - 1) {
        const doc = first + (ctz(word) as u32);
        const cell: u32 = load<u16>(cells + (doc << 1));
        store<u16>(cells + (doc << 1), 0);
        if (pools !== 0) store<f32>(pools + (doc << 2), 0);
        store<u8>(offsets + count, doc);
        store<u16>(packed + (count++ << 1), cell);
        impact = max(impact, cell);
        flags |= cell;
      }
    }
    store<u16>(maxima + (block << 1), (impact & 0xff00) | (flags & 0xff));
  }
  store<u32>(starts + (blocks << 2), count);
}
