import { expect, test } from "vitest";
import { applyRevision, configOf, planConfig } from "../../src/engine/config.ts";
import { droppingFields } from "../../src/engine/fields/drop.ts";
import type { IndexSettingsInput } from "../../src/engine/settings.ts";
import { refusal } from "../support/refusal.ts";
import { onEachEngine, type TestIndex } from "./engines.ts";

const STRICT: IndexSettingsInput = {
  strict: true,
  fields: [
    { name: "name" },
    { name: "price", type: "NUMBER" },
    { name: "tags", type: "STRING", list: true },
    { name: "maker.name", type: "STRING" },
    { name: "place", type: "GEO" },
    { name: "raw", indexed: false },
  ],
};

async function typesOf(index: TestIndex): Promise<Record<string, string>> {
  const { fields } = await index.info();
  return Object.fromEntries(fields.map(({ name, type, list }) => [name, list ? `[${type}]` : type]));
}

onEachEngine("declared fields", (bed) => {
  test("a strict index refuses a whole write for one stray field or wrong value", async () => {
    const good = { name: 7, price: "12", tags: "a", maker: null, place: { lat: 1, lng: 2 }, raw: { any: [{}, 1] } };
    const index = await bed.indexOf([good], STRICT);
    const before = await typesOf(index);
    const faults: [object, RegExp][] = [
      [{ prcie: 3 }, /Document 2.*"prcie" is not declared. Did you mean "price"/],
      [{ prcie: null }, /"prcie" is not declared/],
      [{ maker: { town: "Ulm" } }, /"maker.town" is not declared/],
      [{ price: { net: 3 } }, /"price.net" is not declared/],
      [{ price: "cheap" }, /"price" is NUMBER, but holds "cheap"/],
      [{ name: "lamp" }, /"name" is NUMBER, but holds "lamp"/],
      [{ price: [1, 2] }, /"price" takes one value/],
      [{ place: "Ulm" }, /"place" is GEO/],
    ];
    for (const [fields, message] of faults) {
      await expect(index.upsert({ id: "2" }, { id: "3", ...fields })).rejects.toEqual(
        refusal("BAD_USER_INPUT", message),
      );
      await expect(index.patch({ id: "1", price: 1, ...fields, other: 1 })).rejects.toEqual(refusal("BAD_USER_INPUT"));
    }
    expect(await index.found()).toEqual(["1"]);
    expect(await typesOf(index)).toEqual(before);
  });

  test("an import into a strict index fails on a stray field, or skips its row", async () => {
    const index = await bed.indexOf([], STRICT);
    const documents = [[{ data: { id: "1", price: 1 } }, { data: { id: "2", prcie: 2 }, source: "a.csv", line: 3 }]];
    const request = { index: index.name, documents };
    await expect(bed.engine.importDocuments(request)).rejects.toEqual(refusal("BAD_USER_INPUT", /a.csv, line 3/));
    const skipped: string[] = [];
    await bed.engine.importDocuments({ ...request, onBadDocument: (message) => skipped.push(message) });
    expect([await index.found(), skipped.length]).toEqual([["1"], 1]);
  });

  test("turning strict on takes undeclared fields out, and their documents can still be patched", async () => {
    const index = await bed.indexOf([{ name: "lamp", note: "dusty" }]);
    await bed.engine.updateIndex(index.name, { strict: true, fields: [{ name: "name" }] });
    expect(await typesOf(index)).toEqual({ id: "STRING", name: "STRING" });
    await index.patch({ id: "1", name: "torch" });
    expect([await index.found("dusty"), await index.found("torch")]).toEqual([[], ["1"]]);
    await bed.engine.updateIndex(index.name, { strict: false });
    expect(await index.found("dusty")).toEqual(["1"]);
  });

  test("a declared list is one whatever its first value is", async () => {
    const fields = [
      { name: "tags", list: true },
      { name: "cast", list: true },
    ];
    const index = await bed.indexOf([{ tags: "a", cast: { name: "Ann" } }], { fields });
    expect(await typesOf(index)).toEqual({ id: "STRING", tags: "[STRING]", "cast.name": "[STRING]" });
    expect((await index.upsert({ id: "2", tags: ["b"], cast: [{ name: "Bo" }] })).warnings).toEqual([]);
  });

  test("a field that is not indexed is returned, and neither searched, filtered nor looked into", async () => {
    const raw = { note: "dusty", at: { lat: 500, lng: 0 } };
    const index = await bed.indexOf([{ name: "lamp", raw }], { fields: [{ name: "raw", indexed: false }] });
    expect(await typesOf(index)).toEqual({ id: "STRING", name: "STRING", raw: "JSON" });
    expect([await index.found("dusty"), (await index.data("1"))?.raw]).toEqual([[], raw]);
    for (const field of ["raw", "raw.note"]) {
      await expect(index.passing({ field, eq: "dusty" })).rejects.toEqual(refusal("BAD_USER_INPUT", /only stored/));
    }
  });

  test("a dropped field stays out through writes and rebuilds, until it is declared again", async () => {
    const document = { name: "lamp", prcie: 3, old: { note: "dusty" } };
    const index = await bed.indexOf([document], { fields: [{ name: "old.note", weight: 2 }] });
    const drop = async (...names: string[]) =>
      bed.engine.updateIndex(index.name, droppingFields(await index.info(), names));
    await expect(drop("id")).rejects.toEqual(refusal("BAD_USER_INPUT", /idField/));
    await expect(drop("nmae")).rejects.toEqual(refusal("BAD_USER_INPUT", /"name"/));
    await drop("prcie", "old");
    await index.upsert({ id: "2", prcie: 4 });
    await bed.engine.updateIndex(index.name, { language: "de" });
    expect(await typesOf(index)).toEqual({ id: "STRING", name: "STRING" });
    expect([await index.found("dusty"), await index.data("1")]).toEqual([[], { id: "1", ...document }]);

    await bed.engine.updateIndex(index.name, { fields: [{ name: "prcie" }] });
    expect(await index.passing({ field: "prcie", gt: 3 })).toEqual(["2"]);
  });

  test("retype forgets the inferred fields and keeps the declared", async () => {
    const index = await bed.indexOf([{ price: "n/a", stray: 1 }], { fields: [{ name: "code", type: "STRING" }] });
    const request = { index: index.name, documents: [[{ data: { id: "1", price: 3, code: 4 } }]], retype: true };
    await expect(bed.engine.importDocuments(request)).rejects.toEqual(refusal("BAD_USER_INPUT", /replace/));
    await bed.engine.importDocuments({ ...request, replace: true });
    expect(await typesOf(index)).toEqual({ id: "STRING", price: "NUMBER", code: "STRING" });
  });

  test("a long series of prices can be filtered by any of them", async () => {
    const index = await bed.indexOf([{ prices: Array.from({ length: 365 }, (_, day) => (1_001 + day) / 100) }]);
    expect(await index.passing({ field: "prices", gte: 13.65 })).toEqual(["1"]);
    expect(await index.passing({ field: "prices", gt: 13.65 })).toEqual([]);
  });

  test("a long list of numbers is no text, and one of fine fractions is not indexed number by number", async () => {
    const readers = Array.from({ length: 200 }, (_, n) => 1000 + n);
    const vector = Array.from({ length: 1536 }, (_, n) => n + 0.125);
    const index = await bed.indexOf([], { fields: [{ name: "prices", indexed: true }] });
    const { warnings } = await index.upsert({ id: "1", readers, vector, prices: vector.slice(0, 128), sizes: [42] });
    expect(warnings).toEqual([expect.stringMatching(/"vector" holds 128 or more numbers/)]);
    expect(await typesOf(index)).toMatchObject({ readers: "[NUMBER]", vector: "[NUMBER]" });
    expect([await index.found("1150"), await index.found("42")]).toEqual([[], ["1"]]);
    expect(await index.passing({ field: "readers", eq: 1150 })).toEqual(["1"]);
    expect(await index.passing({ field: "prices", eq: 100.125 })).toEqual(["1"]);
    expect(await index.passing({ field: "vector", exists: true })).toEqual(["1"]);
    expect(await index.aggregate({ type: "stats", field: "vector" })).toMatchObject({ count: 1 });
    expect((await index.data("1"))?.vector).toEqual(vector);
  });

  test("without autoCreate, neither a write nor an import makes an index", async () => {
    const { name } = await bed.indexOf([]);
    const engine = bed.engine.within({ autoCreate: false });
    const missing = refusal("INDEX_NOT_FOUND", `Did you mean "${name}"`);
    await expect(engine.write([{ index: `${name}x`, upsert: [{ id: "1" }] }])).rejects.toEqual(missing);
    await expect(engine.importDocuments({ index: `${name}x`, documents: [] })).rejects.toEqual(missing);
    await engine.createIndex(`${name}x`);
    expect(await engine.write([{ index: `${name}x`, upsert: [{ id: "1" }] }])).toMatchObject([{ count: 1 }]);
  });

  test("a config makes settings equal to it, and what configOf gives changes nothing", async () => {
    const index = await bed.indexOf([{ name: "lamp" }], { ...STRICT, typos: { oneFrom: 3 }, language: "de" });
    const chunking = { enabled: false, size: 500 };
    const wanted = { indexes: { [index.name]: { chunking }, added: { boosts: [] } }, aliases: { live: "added" } };
    for (const revision of await planConfig(bed.engine, wanted)) await applyRevision(bed.engine, revision);

    const config = configOf(await bed.engine.listIndexes());
    expect(config.indexes[index.name]).toEqual({ chunking });
    expect(config.aliases).toEqual({ live: "added" });
    expect(await planConfig(bed.engine, config)).toEqual([]);
  });
});
