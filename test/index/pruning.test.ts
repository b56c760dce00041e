import fc from "fast-check";
import { expect, test } from "vitest";
import { testEngine } from "../support/engine.ts";

const index = "items";
const COMMON = "the a of red reds read rod redwood oak oaks oat tea pot teapot lamp lump Café cafe".split(" ");
const RARE = ["zebra", "quartz", "violin"];

const word = fc.oneof(
  { arbitrary: fc.constantFrom(...COMMON), weight: 60 },
  { arbitrary: fc.constantFrom(...RARE), weight: 1 },
);
const text = (maxLength, minLength = 1) =>
  fc.array(word, { minLength, maxLength, size: "max" }).map((words) => words.join(" "));
const place = fc.record({ lat: fc.integer({ min: -5, max: 5 }), lng: fc.integer({ min: -5, max: 5 }) });
const item = fc.record({
  title: text(3),
  tags: fc.array(text(2), { maxLength: 2 }),
  note: text(4),
  text: fc.oneof({ arbitrary: text(12), weight: 100 }, { arbitrary: text(700, 400), weight: 1 }),
  size: fc.nat(9),
  votes: fc.nat(1_000),
  model: fc.option(fc.nat(40), { nil: undefined }),
  place,
});

const boost = fc.oneof(
  fc.record({ field: fc.constant("votes"), weight: fc.nat(3) }),
  fc.record({ filter: fc.nat(9).map((eq) => ({ field: "size", eq })) }),
  fc.record({ near: place, halfAt: fc.constant(200_000) }),
);
const weights = fc.tuple(
  ...["title", "tags", "note", "text"].map((name) => fc.nat(5).map((weight) => ({ name, weight }))),
);
const typed = fc.tuple(text(4), fc.nat(4)).map(([words, cut]) => words.slice(0, Math.max(1, words.length - cut)));
const request = fc.record(
  {
    query: fc.oneof(
      typed,
      typed,
      text(2).map((words) => `"${words}" ${RARE[0]}`),
      text(3).map((words) => `"${words}"`),
      fc.constant(""),
    ),
    options: fc.record(
      {
        match: fc.constantFrom("AUTO", "ANY", "BEST"),
        boosts: fc.array(boost, { maxLength: 2 }),
        fields: weights,
        typos: fc.constant({ always: true }),
        distinct: fc.constant("model"),
      },
      { requiredKeys: [] },
    ),
    filter: fc.nat(9).map((gte) => ({ field: "size", gte })),
    sort: fc.oneof(
      fc.constant([]),
      fc.constant([]),
      fc.constant([{ field: "_score" }, { field: "votes" }]),
      fc.constantFrom("ASC", "DESC").map((direction) => [{ field: "size", direction }]),
      place.map((distanceFrom) => [{ distanceFrom }]),
    ),
  },
  { requiredKeys: ["query", "options"] },
);

/** Three segments of several blocks, with deletes and rewrites. */
async function filledEngine(settings) {
  const engine = await testEngine(":memory:", { background: false });
  const documents = fc.sample(item, { numRuns: 1_500 }).map((document, id) => ({ id, ...document }));
  await engine.createIndex(index, settings);
  await engine.write([{ index, upsert: documents.slice(0, 900) }]);
  await engine.write([{ index, upsert: documents.slice(700).reverse() }]);
  await engine.write([{ index, upsert: documents.slice(300, 400) }]);
  await engine.write([{ index, delete: documents.filter(({ id }) => id % 9 === 0).map(({ id }) => String(id)) }]);
  return engine;
}

test.each([
  ["whole", {}],
  ["in chunks", { chunking: { enabled: true, size: 300, overlap: 30 } }],
])("skipping by bounds gives the pages that scoring every match gives, with documents %s", async (_, settings) => {
  const engine = await filledEngine(settings);
  const shown = ({ hits }) => hits.map(({ document, score }) => [document.id, score]);
  const same = fc.asyncProperty(request, async (search) => {
    const first = await engine.search({ index, limit: 5, ...search });
    const second = await engine.search({ index, limit: 5, ...search, after: first.pageInfo.endCursor });
    // A sort callback has to be shown every match, in order and with its score, so nothing is skipped for it.
    const all = await engine.search({ index, limit: 10, ...search, callbacks: { sort: () => 0 } });
    expect([...shown(first), ...shown(second)]).toEqual(shown(all));
    expect(first.total).toBe(all.total);
  });
  await fc.assert(same, { numRuns: 120 });
});

test("the best documents that are kept for a word give way as they are deleted", async () => {
  const engine = await filledEngine({});
  const shown = ({ hits }) => hits.map(({ document, score }) => [document.id, score]);
  for (let round = 0; round < 8; round++) {
    const page = await engine.search({ index, query: "re", limit: 5 });
    expect(shown(page)).toEqual(
      shown(await engine.search({ index, query: "re", limit: 5, callbacks: { sort: () => 0 } })),
    );
    await engine.write([{ index, delete: page.hits.slice(0, 3).map(({ document }) => document.id) }]);
  }
});

test("a minimum score keeps just the hits that reach it", async () => {
  const engine = await filledEngine({});
  const same = fc.asyncProperty(typed, async (query) => {
    const { hits } = await engine.search({ index, query, limit: 1_000 });
    fc.pre(hits.length > 20 && hits[20].score > hits.at(-1).score);
    const minScore = hits[20].score;
    const { total } = await engine.search({ index, query, options: { minScore } });
    expect(total).toBe(hits.filter(({ score }) => score >= minScore).length);
  });
  await fc.assert(same, { numRuns: 10 });
});
