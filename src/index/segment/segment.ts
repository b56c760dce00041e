import type { Bitmap } from "../bitmap.ts";
import { BlockReader, type BlockSource, DamagedIndex, type Extent } from "./blocks.ts";
import { ByteReader } from "./bytes.ts";
import type { Cache, SegmentCache } from "./cache.ts";
import { type ChunkTable, readChunks } from "./chunk-table.ts";
import { Column } from "./column.ts";
import { Dictionary } from "./dictionary.ts";
import type { Directory, SegmentSummary } from "./format.ts";
import { ForwardIndex } from "./forward-index.ts";
import { Tokens } from "./tokens.ts";

/** A segment as one snapshot sees it. The same object until more of its documents are deleted. */
export interface LiveSegment {
  segment: Segment;
  deleted: Bitmap | undefined;
}

export function liveCount({ segment, deleted }: LiveSegment): number {
  return segment.size - (deleted?.count ?? 0);
}

interface Opened {
  directory: Directory;
  dictionary: Dictionary;
  fieldNumbers: ReadonlyMap<string, number>;
}

/** Reads an immutable segment on demand: making one reads nothing. */
export class Segment {
  readonly id: number;
  readonly summary: SegmentSummary;
  /** For whatever is worth keeping about this segment. */
  readonly cache: SegmentCache;
  readonly stream: BlockReader;
  #opened: Opened | undefined;

  constructor(id: number, summary: SegmentSummary, source: BlockSource, cache: Cache) {
    this.id = id;
    this.summary = summary;
    this.cache = cache.of(id);
    this.stream = new BlockReader(id, source, this.cache);
  }

  get size(): number {
    return this.summary.documents;
  }

  get directory(): Directory {
    return this.#open().directory;
  }

  get dictionary(): Dictionary {
    return this.#open().dictionary;
  }

  fieldNumber(name: string): number | undefined {
    return this.#open().fieldNumbers.get(name);
  }

  forwardIndex(): ForwardIndex {
    return this.cache.get("forward index", () => new ForwardIndex(this.directory.forward, this.stream));
  }

  column(field: number): Column {
    const { column } = this.directory.fields[field];
    return this.cache.get(`column ${field}`, () => new Column(this.stream.read(column), this.size));
  }

  chunks(): ChunkTable {
    return this.cache.get("chunks", () => readChunks(this.stream.read(this.directory.chunks)));
  }

  versions(): Float64Array {
    return this.cache.get("versions", () => this.#series(this.directory.versions));
  }

  /** When each document's id was first written: the tie-break, which outlasts updates and merges. */
  places(): Float64Array {
    return this.cache.get("places", () => this.#series(this.directory.places));
  }

  /** The number of the document with this version, or -1. */
  find(version: number): number {
    if (version < this.summary.firstVersion || version > this.summary.lastVersion) return -1;
    const versions = this.versions();
    const order = this.cache.get("by version", () => {
      const docs = new Uint32Array(this.size).map((_, doc) => doc);
      const rising = versions.every((each, doc) => doc === 0 || versions[doc - 1] < each);
      return rising ? docs : docs.sort((a, b) => versions[a] - versions[b]);
    });
    let low = 0;
    for (let high = order.length - 1; low < high; ) {
      const middle = (low + high) >>> 1;
      if (versions[order[middle]] < version) low = middle + 1;
      else high = middle;
    }
    return versions[order[low]] === version ? order[low] : -1;
  }

  /** Reads every block past the cache, and checks that the dictionary, the postings and the forward index agree. */
  verify(): void {
    for (let number = 0; number < this.summary.blocks; number++) this.stream.load(number);
    if (this.versions().length !== this.size) throw new DamagedIndex(`segment ${this.id} miscounts its documents`);
    const occurrences = new Float64Array(this.directory.keys);
    const [forward, tokens] = [this.forwardIndex(), new Tokens()];
    for (let doc = 0; doc < this.size; doc++)
      for (const key of forward.read(doc, tokens).keys.view()) occurrences[key]++;

    for (const run of this.dictionary.words()) {
      const { block } = run;
      const entry = this.dictionary.postings(run);
      for (let key = 0; key < block.size; key++) {
        let [docFreq, frequency, last] = [0, 0, -1];
        for (; entry.next(); last = entry.doc) {
          if (entry.doc !== last) docFreq++;
          frequency += entry.frequency;
        }
        if (
          docFreq !== block.docFreqs[key] ||
          frequency !== occurrences[block.group.firstOrdinal + key] ||
          last >= this.size
        )
          throw new DamagedIndex(`segment ${this.id} has wrong postings for "${block.key(key)}"`);
      }
    }
  }

  #series(extent: Extent): Float64Array {
    return new ByteReader(this.stream.read(extent)).series(Float64Array);
  }

  #open(): Opened {
    if (this.#opened) return this.#opened;
    const { directoryAt, bytes } = this.summary;
    const directory = new ByteReader(this.stream.read([directoryAt, bytes - directoryAt])).json<Directory>();
    this.#opened = {
      directory,
      dictionary: new Dictionary(directory.groups, this.stream, this.cache),
      fieldNumbers: new Map(directory.fields.map(({ name }, number) => [name, number])),
    };
    return this.#opened;
  }
}
