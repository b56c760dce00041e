import { beforeAll, expect, test } from "vitest";
import { refusal } from "../support/refusal.ts";
import { onEachEngine, type TestIndex } from "./engines.ts";

onEachEngine("the query language", (bed) => {
  let shop: TestIndex;
  beforeAll(async () => {
    shop = await bed.indexOf([
      { title: "Red shoes", brand: "Acme", price: 40, tags: ["dark red", "wine"] },
      { title: "Shoes in a deep red", brand: "Zenith", price: 60 },
      { title: "Blue shoes", brand: "Red Kite", price: 20 },
      { title: "Red wine", brand: "Acme", price: 9 },
      { title: "Green shorts", brand: "Zenith", price: 15 },
    ]);
  });

  test.each([
    ["", "12345"],
    ["red shoes", "123"],
    ['"red shoes"', "1"],
    ["“red shoes”", "1"],
    ['"red wine"', "4"],
    ["shoes -blue", "12"],
    ['red -"red shoes"', "234"],
    ["NOT red", "5"],
    ["blue|green", "35"],
    ["(blue OR green) AND zenith", "5"],
    ["sho* zenith", "25"],
    ["zenith sho", "25"],
    ["title:red", "124"],
    ["title:(red shoes)", "12"],
    ["{tags brand}:red", "13"],
    ["shoes -title:red", "3"],
    ["NEAR(red shoes, 2)", "1"],
    ["NEAR(red shoes, 3)", "12"],
    ["title:^red", "14"],
    ['(red "shoes', "123"],
  ])("%s finds %s", async (query, ids) => {
    expect(await shop.found(query)).toEqual([...ids]);
  });

  test("a space ends the last word, and so does turning prefixes off", async () => {
    const options = { typos: { enabled: false } };
    expect(await shop.found({ query: "zen", options })).toEqual(["2", "5"]);
    expect(await shop.found({ query: "zen ", options })).toEqual([]);
    expect(await shop.found({ query: "zen", options: { ...options, prefix: false } })).toEqual([]);
  });

  test("AUTO relaxes to any word only when all of them find nothing, whatever the filter", async () => {
    expect(await shop.search("green wine")).toMatchObject({ total: 3, relaxed: true });
    expect(await shop.search({ query: "green wine", options: { match: "ALL" } })).toMatchObject({ total: 0 });
    const filtered = await shop.search({ query: "blue shoes", filter: { field: "brand", eq: "Acme" } });
    expect(filtered).toMatchObject({ total: 0, relaxed: false });
  });

  test("with ANY, a document with more of the words comes first", async () => {
    const ids = await shop.ranked({ query: "blue shoes", options: { match: "ANY" } });
    expect([ids[0], ids.length]).toEqual(["3", 3]);
  });

  test("STRICT reports a syntax error, and PLAIN has no operators", async () => {
    await expect(shop.search({ query: "(red", options: { syntax: "STRICT" } })).rejects.toEqual(
      refusal("BAD_USER_INPUT"),
    );
    expect(await shop.found({ query: "shoes -blue", options: { syntax: "PLAIN" } })).toEqual(["3"]);
  });

  test("SQL brings its own filter, sort and limit", async () => {
    const query = "red AND price < 50 AND brand IN [Acme, Zenith] SORT -price LIMIT 5";
    expect(await shop.ranked({ query, options: { syntax: "SQL" } })).toEqual(["1", "4"]);
  });

  test("a search may choose its fields and their weights", async () => {
    expect(await shop.found({ query: "red", options: { fields: [{ name: "brand" }] } })).toEqual(["3"]);
    const fields = [{ name: "brand", weight: 100 }, { name: "title" }];
    expect((await shop.ranked({ query: "red", options: { fields } }))[0]).toBe("3");
  });

  test("minScore drops hits from the total too", async () => {
    const { hits } = await shop.search("red shoes");
    const minScore = (hits[0].score + hits[1].score) / 2;
    expect(await shop.search({ query: "red shoes", options: { minScore } })).toMatchObject({ total: 1 });
  });

  test("a hit says where it matched, and the parts of its explanation add up", async () => {
    const [hit] = (await shop.search({ query: "wine dark", include: { explanation: true } })).hits;
    expect(hit.highlightList("tags")).toEqual(["<mark>dark</mark> red", "<mark>wine</mark>"]);
    expect(hit.matches()).toContainEqual(
      expect.objectContaining({ field: "tags", item: 1, start: 0, end: 4, kind: "EXACT" }),
    );
    expect(hit.explanation?.parts.reduce((sum, { value }) => sum + value, 0)).toBeCloseTo(hit.score, 3);
    expect(hit.explanation?.parts).toContainEqual({
      name: '"wine"',
      value: expect.any(Number),
      detail: expect.stringMatching(/^Matches .*"wine" in .*tags/i),
    });
  });

  test("a query or a page past the limits is refused", async () => {
    for (const request of [{ query: "a".repeat(8001) }, { limit: 1001 }, { offset: 100_000 }]) {
      await expect(shop.search(request)).rejects.toEqual(refusal("LIMIT_EXCEEDED"));
    }
  });

  bed.testUnlessCluster("callbacks", "callbacks filter, score and sort", async () => {
    const callbacks = {
      filter: ({ id }) => id !== "2",
      score: ({ document }) => Number(document.price),
      sort: (a, b) => a.score - b.score,
    };
    expect(await shop.ranked({ query: "red", callbacks })).toEqual(["4", "3", "1"]);
  });
});
