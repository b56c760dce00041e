import fc from "fast-check";
import { expect, test } from "vitest";
import { Analyzers } from "../../src/engine/analyzers.ts";
import { saturate } from "../../src/engine/ranking.ts";
import { DEFAULT_SETTINGS } from "../../src/engine/settings.ts";
import { BLOCK_SIZE } from "../../src/index/bitmap.ts";
import { Deadline } from "../../src/index/deadline.ts";
import { transientView } from "../../src/index/index-view.ts";
import { TermQuery } from "../../src/index/query/text-query.ts";
import { Weighting, worthOf } from "../../src/index/query/weighting.ts";
import { IMPACT_UNIT, impactsOf, WHOLE } from "../../src/index/score/impacts.ts";
import { ROUGH_LENGTHS } from "../../src/index/segment/postings.ts";
import { SegmentReader } from "../../src/index/segment-reader.ts";

const WORDS = ["oak", "oaks", "oat", "oar", "elm", "elms", "fir"];
const FIELDS = Array.from({ length: 10 }, (_, n) => `field${n}`);
const text = fc
  .oneof(...[2, 60].map((maxLength) => fc.array(fc.constantFrom(...WORDS), { maxLength, size: "max" })))
  .map((words) => words.join(" "));
const document = fc.dictionary(fc.constantFrom(...FIELDS), text, { maxKeys: 3 });

/** Runs of empty documents make distances of several bytes, and empty blocks. */
const rows = fc
  .sample(document, { numRuns: 300 })
  .flatMap((data, n) => [data, ...Array(n % 100 === 0 ? 600 : 0).fill({})]);
const view = transientView(
  { settings: DEFAULT_SETTINGS },
  rows.map((data) => ({ body: JSON.stringify(data) })),
  new Analyzers(),
);
const [reader] = SegmentReader.allOf(view, Deadline.NEVER);

const query = fc
  .tuple(
    fc.subarray(FIELDS),
    fc.infiniteStream(fc.integer({ min: 1, max: 4 })),
    fc.subarray(WORDS),
    fc.constantFrom("o", "oak", "el", "x"),
  )
  .map(([fields, numbers, words, prefix]) => {
    const weights = new Map(fields.map((name) => [name, numbers.next().value]));
    const sources = words.map((text) => ({ text, extent: "key", quality: numbers.next().value / 4, pooled: true }));
    sources.push({ text: prefix, extent: "longerThan", quality: 0.8, pooled: false });
    return new TermQuery(sources, Weighting.of(view, [reader], weights, weights));
  });

/** By document, its best pool's impact and the low byte of its cell. */
function plainLoop(term) {
  const { fields } = term.weighting.tableFor(reader.segment);
  const found = new Map();
  for (const [n, { run, quality, pooled, partial }] of term.postings(reader).entries()) {
    const entry = reader.segment.dictionary.postings(run);
    for (let key = run.from; key < run.to; key++) {
      while (entry.next()) {
        const field = fields[entry.field];
        if (!field) continue;
        const sums = found.get(entry.doc) ?? { pools: {}, flags: 0 };
        const name = pooled ? "pooled" : `${n} ${key}`;
        const { frequency = 0, best = 0 } = sums.pools[name] ?? {};
        const worth = entry.frequency * worthOf(field, ROUGH_LENGTHS[entry.length]);
        sums.pools[name] = { frequency: frequency + worth, best: Math.max(best, quality) };
        const whole = partial ? 0 : WHOLE;
        sums.flags |=
          field.level | whole | ((entry.lead === 0 ? 0 : field.level | (entry.lead === 2 ? whole : 0)) << 4);
        found.set(entry.doc, sums);
      }
    }
  }
  const impactOf = (pools) =>
    Math.max(...Object.values(pools).map(({ frequency, best }) => best * saturate(frequency)));
  return [...found]
    .map(([doc, { pools, flags }]) => ({ doc, impact: impactOf(pools), flags }))
    .sort((a, b) => a.doc - b.doc);
}

test("the kernel marks the documents that a plain loop over the postings finds", () => {
  const same = fc.property(query, (term) => {
    const docs = plainLoop(term).map(({ doc }) => doc);
    expect(term.allDocs(reader).toArray()).toEqual(docs);
    expect(term.docFreq(reader)).toBe(docs.length);
  });
  fc.assert(same, { numRuns: 50 });
});

test("the kernels' impacts are those of a plain loop, rounded up, and each block has the greatest of its own", () => {
  const same = fc.property(query, (term) => {
    fc.pre(term.postings(reader).length > 0);
    const [{ bytes, maximaAt, cellsAt, offsetsAt }] = impactsOf([term], reader);
    const starts = new Uint32Array(bytes.slice(0, maximaAt).buffer);
    const maxima = new Uint16Array(bytes.slice(maximaAt, cellsAt).buffer);
    const cells = new Uint16Array(bytes.slice(cellsAt, offsetsAt).buffer);
    const offsets = bytes.subarray(offsetsAt);
    const made = [...maxima.entries()].flatMap(([block, most]) => {
      const own = [...cells.subarray(starts[block], starts[block + 1])];
      expect(most).toBe((Math.max(0, ...own) & 0xff00) | own.reduce((flags, cell) => flags | (cell & 0xff), 0));
      return own.map((cell, n) => ({ doc: block * BLOCK_SIZE + offsets[starts[block] + n], cell }));
    });
    const expected = plainLoop(term);
    expect(made.map(({ doc, cell }) => [doc, cell & 0xff])).toEqual(expected.map(({ doc, flags }) => [doc, flags]));
    const excess = made.map(({ cell }, n) => (cell >> 8) * IMPACT_UNIT - expected[n].impact);
    expect(excess.filter((over) => over < -1e-6 || over > IMPACT_UNIT + 1e-6)).toEqual([]);
  });
  fc.assert(same, { numRuns: 50 });
});
