import fc from "fast-check";
import { expect, test } from "vitest";
import { TestIndex } from "../conformance/engines.ts";
import { passes } from "../support/naive-index.ts";
import * as variants from "../support/naive-variants.ts";
import { hasCluster, newPrefix, opensearch, openTestCluster } from "./services.ts";

/** Makes the catalog say that the first mapping and analyzer built every index, with the settings that they knew. */
async function backdate(prefix: string): Promise<void> {
  const address = `${opensearch.split(",")[0]}/${prefix}.system/_doc/catalog`;
  const { _source } = await (await fetch(address)).json();
  const state = JSON.parse(_source.json);
  for (const record of state.indexes) {
    const { match, popularityBoost, rules, relations, embedding, strict, ...settings } = record.settings;
    Object.assign(record, { signature: "1/1", settings });
  }
  const json = JSON.stringify(state);
  const headers = { "content-type": "application/json" };
  await fetch(address, { method: "PUT", headers, body: JSON.stringify({ ..._source, json }) });
}

test.skipIf(!hasCluster)(
  "an index of the first analyzer takes writes, and a rebuild brings it up to date",
  async () => {
    const prefix = newPrefix();
    await new TestIndex(await openTestCluster({ prefix }), "books").upsert({ id: "a", title: "Atlas", pages: "" });
    await backdate(prefix);

    const index = new TestIndex(await openTestCluster({ prefix }), "books");
    await index.upsert({ id: "2", title: "Volume 2", pages: 80 }, { id: "10", title: "Volume 10", pages: 90 });
    const byTitle = { sort: [{ field: "title" }] };
    const { fields } = await index.info();
    expect(await index.ranked(byTitle)).toEqual(["a", "10", "2"]);

    await index.engine.optimizeIndex("books");
    expect(await index.ranked(byTitle)).toEqual(["a", "2", "10"]);
    expect((await index.info()).fields).toEqual(fields);
  },
);

test.skipIf(!hasCluster)("an index that was stored without the newer settings can be given them", async () => {
  const prefix = newPrefix();
  await new TestIndex(await openTestCluster({ prefix }), "cases").upsert({ id: "1", brand: "Speck" }, { id: "2" });
  await backdate(prefix);
  const index = new TestIndex(await openTestCluster({ prefix }), "cases");
  await index.engine.updateIndex("cases", { setRules: [{ name: "r", hide: ["2"] }] });
  await index.engine.updateIndex("cases", { fields: [{ name: "brand", caseless: true }] });
  expect([await index.found(), await index.passing({ field: "brand", eq: "SPECK" })]).toEqual([["1"], ["1"]]);
});

test.skipIf(!hasCluster)("some is exact in an index of the first mapping, which has no items", async () => {
  const prefix = newPrefix();
  await (await openTestCluster({ prefix })).createIndex("shirts", variants.SETTINGS);
  await backdate(prefix);
  const index = new TestIndex(await openTestCluster({ prefix }), "shirts");
  const documents = variants.sample(80);
  await index.upsert(...documents);

  const agrees = fc.asyncProperty(variants.filter, async (filter) => {
    const expected = documents.filter((document) => passes(document, filter)).map(({ id }) => id);
    expect(await index.ranked({ filter, limit: 100 })).toEqual(expected);
    const exported = [];
    for await (const batch of index.engine.within({ filter }).exportDocuments("shirts")) exported.push(...batch);
    expect(exported.map(({ id }) => id)).toEqual(expected);
  });
  await fc.assert(agrees, { numRuns: 40, endOnFailure: true });
});
