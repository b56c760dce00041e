/** A merge makes a segment of the next tier out of this many. Low, as each search pays for every segment. */
const TIER_FACTOR = 4;
const SMALLEST_TIER_BYTES = 4 * 1024;
/** A segment with this share of its documents deleted is rewritten even alone. */
const MAX_DELETED_SHARE = 0.25;
const MAX_SOURCES = 64;
/** From this size a segment's dictionary costs every search with a typo real time, so it does not wait for a full tier. */
const LARGE_SEGMENT_BYTES = 2 * 1024 * 1024;
/** How many times all smaller ones together a segment must be, to be left alone: among large ones, and at rest. */
const HEADROOM = { large: 2, atRest: 8 };

export const MAX_SEGMENT_BYTES = 256 * 1024 * 1024;
/** The writer does merges up to this size itself, between commits, so that they never queue behind a long one. */
export const MAX_SMALL_MERGE_BYTES = 256 * 1024;

/** Up to this size, searches get by with an import's segments as they were built, until they are merged. */
const MAX_UNMERGED_BYTES = 4 * MAX_SEGMENT_BYTES;

export interface SegmentSize {
  bytes: number;
  documents: number;
  live: number;
}

/** Chooses the segments to merge next. None: there is nothing to do. */
export type MergePolicy = <T extends SegmentSize>(segments: readonly T[]) => T[];

/** Merges the lowest tier that is full, else large segments of like size, else rewrites a segment that is much deleted. */
export function tiered(maxBytes: number): MergePolicy {
  return (segments) => {
    const candidates = smallestFirst(segments).filter((segment) => liveBytes(segment) <= maxBytes / 2);
    for (const tier of new Set(candidates.map(tierOf))) {
      const members = candidates.filter((segment) => tierOf(segment) === tier);
      if (members.length >= TIER_FACTOR) return asManyAsFit(members, maxBytes);
    }
    const large = crowded(
      candidates.filter((segment) => liveBytes(segment) >= LARGE_SEGMENT_BYTES),
      maxBytes,
      HEADROOM.large,
    );
    if (large.length > 1) return large;
    const limit = maxBytes < MAX_SEGMENT_BYTES ? maxBytes : Number.POSITIVE_INFINITY;
    return segments
      .filter(({ bytes, live, documents }) => bytes <= limit && live <= documents * (1 - MAX_DELETED_SHARE))
      .slice(0, 1);
  };
}

export const anySize = tiered(MAX_SEGMENT_BYTES);

/** For when writes have paused: merging more then holds up none of them, and leaves searches fewer segments. */
export const atRest: MergePolicy = (segments) => {
  const chosen = crowded(smallestFirst(segments), MAX_SEGMENT_BYTES, HEADROOM.atRest);
  return chosen.length > 1 ? chosen : anySize(segments);
};

/** Merges until the segments are as few as their largest size allows, with no deleted document left in them. */
export const fewest: MergePolicy = (segments) => {
  const fitting = asManyAsFit(smallestFirst(segments), MAX_SEGMENT_BYTES);
  return fitting.length > 1 ? fitting : segments.filter(({ live, documents }) => live < documents).slice(0, 1);
};

/** For an import or a rebuild under way. A large one merges its oldest small segments whenever they fill a whole one. */
export const inDraft: MergePolicy = (segments) => {
  if (segments.reduce((sum, { bytes }) => sum + bytes, 0) <= MAX_UNMERGED_BYTES) return [];
  const small = segments.filter(({ bytes }) => bytes <= MAX_SEGMENT_BYTES / 2);
  const fitting = asManyAsFit(small, MAX_SEGMENT_BYTES);
  return fitting.length < small.length ? fitting : [];
};

/** The smallest segments, up to the last that is less than `headroom` times those before it together. */
function crowded<T extends SegmentSize>(sorted: readonly T[], maxBytes: number, headroom: number): T[] {
  const fitting = asManyAsFit(sorted, maxBytes);
  const before = (count: number): number =>
    fitting.slice(0, count).reduce((sum, segment) => sum + liveBytes(segment), 0);
  return fitting.slice(0, fitting.findLastIndex((segment, n) => liveBytes(segment) < headroom * before(n)) + 1);
}

function liveBytes({ bytes, documents, live }: SegmentSize): number {
  return (bytes * live) / documents;
}

function tierOf(segment: SegmentSize): number {
  return Math.floor(Math.log(Math.max(1, liveBytes(segment) / SMALLEST_TIER_BYTES)) / Math.log(TIER_FACTOR));
}

function smallestFirst<T extends SegmentSize>(segments: readonly T[]): T[] {
  return segments.toSorted((a, b) => liveBytes(a) - liveBytes(b));
}

function asManyAsFit<T extends SegmentSize>(segments: readonly T[], maxBytes: number): T[] {
  let total = 0;
  return segments.slice(0, MAX_SOURCES).filter((segment) => {
    total += liveBytes(segment);
    return total <= maxBytes;
  });
}
