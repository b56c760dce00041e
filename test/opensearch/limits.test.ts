import { describe, expect, test } from "vitest";
import type { SearchRequest } from "../../src/engine/search-request.ts";
import { countsOf, TestIndex } from "../conformance/engines.ts";
import { refusal } from "../support/refusal.ts";
import { hasCluster, openTestCluster } from "./services.ts";

const range = (length: number): number[] => Array.from({ length }, (_, n) => n);
/** Words of letters alone, all different. */
const wordAt = (n: number): string =>
  `w${Array.from(String(n).padStart(4, "0"), (digit) => "bcdfghjklm"[Number(digit)].repeat(2)).join("")}`;

async function indexOf(documents: readonly object[], shards = 1): Promise<TestIndex> {
  const index = new TestIndex(await openTestCluster({ shards }), "things");
  await index.engine.importDocuments({
    index: index.name,
    documents: [documents.map((data, n) => ({ id: String(n), data: { ...data } }))],
  });
  return index;
}

describe.skipIf(!hasCluster)("OpenSearch's own limits", () => {
  test("leave totals, deep pages, facets and lists of values exact over several shards", async () => {
    const index = await indexOf(
      range(12_000).map((n) => ({ n, tag: n % 7 === 0 ? `t${n % 3}` : `u${n}` })),
      3,
    );
    const aggregations = [{ type: "facet", field: "tag", limit: 3 }] as const;
    const result = await index.search({ offset: 11_990, limit: 2, aggregations });
    expect([result.total, result.hits.map(({ document }) => document.id)]).toEqual([12_000, ["11990", "11991"]]);
    expect(result.aggregations[0]).toMatchObject({ totalValues: 12_000 - 1_715 + 3 });
    expect(countsOf(result.aggregations[0])).toEqual([
      ["t0", 572],
      ["t1", 572],
      ["t2", 571],
    ]);
    const evens = range(70_000).map((n) => n * 2);
    expect((await index.search({ filter: { field: "n", in: evens } })).total).toBe(6_000);
    expect((await index.search({ options: { distinct: "tag" } })).total).toBe(12_000 - 1_715 + 3);
  });

  test("leave facets exact when together they have more values than a search may have buckets", async () => {
    const fields = range(70).map((n) => `f${n}`);
    const values = range(1_000).map((n) => `v${n}`);
    const having = (value: unknown) => Object.fromEntries(fields.map((field) => [field, value]));
    const index = await indexOf([having(values), having("v7")]);
    const { aggregations } = await index.search({
      aggregations: fields.map((field) => ({ type: "facet", field, limit: 1 })),
    });
    expect(aggregations).toMatchObject(fields.map(() => ({ totalValues: 1_000, values: [{ value: "v7", count: 2 }] })));
  });

  test("let an index have hundreds of fields, and search them all", async () => {
    const wide = Object.fromEntries(range(600).map((n) => [`field${n}`, wordAt(n)]));
    const index = await indexOf([wide, { field599: "brass lamp" }]);
    expect(await index.found(`${wordAt(3)} ${wordAt(598)}`)).toEqual(["0"]);
    expect(await index.found('"brass lamp"')).toEqual(["1"]);
    expect(await index.found("field599:lanp ")).toEqual(["1"]);
  });

  test("let a query have hundreds of words", async () => {
    const words = range(400).map(wordAt);
    const index = await indexOf([
      { title: "all", text: words.join(" ") },
      { title: "one", text: words[7] },
    ]);
    expect(await index.ranked({ query: words.join(" "), options: { match: "ALL" } })).toEqual(["0"]);
    expect(await index.ranked({ query: words.join(" "), options: { match: "ANY" } })).toEqual(["0", "1"]);
  });

  test("let a prefix stand for any number of words, in a phrase too", async () => {
    const index = await indexOf(range(1_500).map((n) => ({ title: `${wordAt(n)} lamp` })));
    for (const query of ["w", "^w*"]) expect((await index.search(query)).total).toBe(1_500);
  });

  test("let a value be longer than a Lucene term", async () => {
    const long = (ending: string): string => `${"é🎈 ".repeat(20_000)}${ending}`;
    const index = await indexOf([{ text: long("Brass") }, { text: long("Steel") }]);
    expect(await index.passing({ field: "text", eq: long("Steel") })).toEqual(["1"]);
    expect(await index.passing({ field: "text", contains: "🎈 brass" })).toEqual(["0"]);
    const values = countsOf(await index.aggregate({ type: "facet", field: "text" })).map(([value]) => value);
    expect(values.sort()).toEqual([long("Brass"), long("Steel")]);
  });

  test("forgive two typos of which one is in the first letter", async () => {
    const index = await indexOf([{ title: "wheelbarrow" }]);
    for (const query of ["qheelbarow ", "heelbarow ", "xxwheelbarrow ", "hweelbarow "])
      expect(await index.found(query), query).toEqual(["0"]);
  });

  test("do not make operators of a filter's text", async () => {
    const signs = '.*?+(a|b)[c]{2}\\d"~#@&<1-9>';
    const index = await indexOf([{ text: `x${signs}y` }, { text: "abc" }]);
    expect(await index.passing({ field: "text", contains: signs })).toEqual(["0"]);
    expect(await index.passing({ field: "text", contains: ".*" })).toEqual(["0"]);
  });
});

describe.skipIf(!hasCluster)("what a cluster cannot do", () => {
  test("is refused with UNSUPPORTED", async () => {
    const index = await indexOf([{ title: "lamp" }]);
    const requests: Partial<SearchRequest>[] = [
      { options: { typos: { algorithm: "TRIGRAM" } } },
      { options: { typos: { algorithm: "JARO_WINKLER" } } },
      { options: { typos: { threeFrom: 12 } } },
      { sort: [{ field: "_closeness" }] },
      { filter: { field: "title", contains: "a".repeat(257) } },
      { callbacks: { filter: () => true } },
    ];
    for (const request of requests)
      await expect(index.search({ query: "lamp", ...request })).rejects.toEqual(refusal("UNSUPPORTED"));
    await expect(index.engine.updateIndex(index.name, { typos: { algorithm: "TRIGRAM" } })).rejects.toEqual(
      refusal("UNSUPPORTED"),
    );
  });

  test("an import into an index that has documents checks them all before it writes any", async () => {
    const index = await indexOf([{ title: "lamp" }]);
    const good = range(1_500).map((n) => ({ data: { id: `new${n % 1_400}`, title: "desk" } }));
    const importing = (...more: { data: string }[]) =>
      index.engine.importDocuments({ index: index.name, documents: [good, more] });
    await expect(importing({ data: "{broken" })).rejects.toEqual(refusal("BAD_USER_INPUT"));
    expect(await index.found()).toEqual(["0"]);
    expect(await importing()).toMatchObject({ count: 1_400, repeated: { count: 100 } });
    expect(await index.engine.countDocuments(index.name)).toBe(1_401);
  });

  test("statistics count words, and the vocabulary their occurrences", async () => {
    const { engine, name } = await indexOf([{ title: "Café café", text: "cafe noir" }, { title: "noir" }], 2);
    expect(await engine.indexStats(name)).toMatchObject({
      terms: 2,
      tokens: 5,
      chunks: 0,
      tokensByField: { title: 3, text: 2 },
    });
    expect(await engine.terms({ index: name })).toMatchObject([
      { term: "noir", documents: 2, occurrences: 2 },
      { term: "cafe", documents: 1, occurrences: 3 },
    ]);
  });
});
