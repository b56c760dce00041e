import { expect, test } from "vitest";
import { refusal } from "../support/refusal.ts";
import { onEachEngine, TestIndex } from "./engines.ts";

onEachEngine("documents", (bed) => {
  test("a document comes back as the JSON value that was written", async () => {
    const text = '{"id":7,"a":{"b":[1,"2",null,{"c":[]}]},"":0.1,"x.y":true,"__proto__":{"constructor":"🎈"},"e":{}}';
    const index = await bed.indexOf([]);
    expect(await index.upsert(JSON.parse(text))).toMatchObject({ count: 1, ids: ["7"] });
    expect(JSON.stringify(await index.data("7"))).toBe(text);
    expect(await index.passing({ field: "__proto__.constructor", eq: "🎈" })).toEqual(["7"]);
  });

  test("documents come in the order asked for, with a gap for one that is missing", async () => {
    const index = await bed.indexOf([{}, { id: "a/b c?#é" }]);
    const documents = await bed.engine.getDocuments(index.name, ["a/b c?#é", "none", "1"]);
    expect(documents.map((document) => document?.id)).toEqual(["a/b c?#é", undefined, "1"]);
  });

  test("an upsert replaces the whole document, and the last of a repeated id wins", async () => {
    const index = await bed.indexOf([{ title: "marble", size: 3 }]);
    await index.upsert({ id: "1", title: "slate" }, { id: 1, title: "granite" });
    expect(await index.data("1")).toEqual({ id: 1, title: "granite" });
    expect(await index.found("marble|slate")).toEqual([]);
    expect(await bed.engine.countDocuments(index.name)).toBe(1);
  });

  test("a patch merges objects, replaces lists and removes nulls", async () => {
    const index = await bed.indexOf([{ title: "lamp", size: { w: 1, h: 2 }, tags: ["a", "b"], note: "old" }]);
    await index.patch({ id: "1", size: { h: 3 }, tags: ["c"], note: null });
    expect(await index.data("1")).toEqual({ id: "1", title: "lamp", size: { w: 1, h: 3 }, tags: ["c"] });
    expect(await index.passing({ field: "size.h", eq: 3 })).toEqual(["1"]);
  });

  test("a patch of a missing document changes nothing", async () => {
    const index = await bed.indexOf([{ title: "lamp" }]);
    const patched = index.patch({ id: "1", title: "desk" }, { id: "ghost", title: "x" });
    await expect(patched).rejects.toEqual(refusal("BAD_USER_INPUT", "ghost"));
    expect(await index.data("1")).toEqual({ id: "1", title: "lamp" });
  });

  test("a delete counts only the documents that were there", async () => {
    const index = await bed.indexOf([{}, {}]);
    expect(await index.delete("2", "ghost", "2")).toMatchObject({ count: 1, ids: ["2"] });
    expect(await index.found()).toEqual(["1"]);
  });

  test("a delete by filter takes what passes, and refuses a test that is unset", async () => {
    const index = await bed.indexOf([{ n: 1 }, { n: 2 }, { n: 3 }]);
    for (const unset of [{}, { field: "n", eq: null }, { field: "n" }, { and: [] }]) {
      await expect(index.deleteWhere(unset)).rejects.toEqual(refusal("BAD_USER_INPUT"));
    }
    expect((await index.deleteWhere({ field: "n", gte: 2 })).count).toBe(2);
    expect(await index.found()).toEqual(["1"]);
  });

  test.each([
    ["no id", { title: "x" }, /Document 2.*"id"/],
    ["an unsafe id", { id: 2 ** 53 }, /quote/i],
    ["a list in place of an object", [], /object/],
    ["a latitude out of range", { id: "far", at: { lat: 91, lng: 0 } }, /"far".*latitude/],
  ])("one document with %s fails the whole write", async (_, bad, message) => {
    const index = await bed.indexOf([]);
    await expect(index.upsert({ id: "good", title: "x" }, bad)).rejects.toEqual(refusal("BAD_USER_INPUT", message));
    expect(await index.found()).toEqual([]);
    expect((await index.info()).fields).toEqual([]);
  });

  test("a write that fails does not create its index", async () => {
    const index = new TestIndex(bed.engine, bed.newName());
    await expect(index.upsert({ title: "no id" })).rejects.toEqual(refusal("BAD_USER_INPUT"));
    await expect(index.search()).rejects.toEqual(refusal("INDEX_NOT_FOUND"));
  });

  test("writes together happen in order, all or none", async () => {
    const [first, second] = [await bed.indexOf([{ n: 1 }]), await bed.indexOf([])];
    const move = [
      { index: first.name, delete: ["1"] },
      { index: second.name, upsert: [{ id: "1", n: 1 }] },
      { index: second.name, patch: [{ id: "1", n: 2 }] },
    ];
    const failing = bed.engine.write([...move, { index: second.name, patch: [{ id: "ghost" }] }]);
    await expect(failing).rejects.toEqual(refusal("BAD_USER_INPUT"));
    expect([await first.found(), await second.found()]).toEqual([["1"], []]);
    await bed.engine.write(move);
    expect([await first.found(), await second.passing({ field: "n", eq: 2 })]).toEqual([[], ["1"]]);
  });

  test("writes made at once all land, each with its new field", async () => {
    const index = await bed.indexOf([]);
    await Promise.all(Array.from({ length: 10 }, (_, n) => index.upsert({ id: n, [`f${n}`]: "word" })));
    expect((await index.search("word")).total).toBe(10);
  });

  test("a field that is not returned is searched, but shown only in a whole export", async () => {
    const index = await bed.indexOf([{ title: "lamp", secret: "cobalt" }], {
      fields: [{ name: "secret", returned: false }],
    });
    const [hit] = (await index.search("cobalt")).hits;
    expect([hit.document.data, JSON.parse(hit.document.json)]).toEqual(Array(2).fill({ id: "1", title: "lamp" }));
    expect(`${hit.snippet()}${JSON.stringify(hit.matches())}`).not.toContain("cobalt");
    expect((await index.aggregate({ type: "facet", field: "secret" })).type).toBe("error");
    const exported = [];
    for await (const batch of bed.engine.exportDocuments(index.name, { whole: true })) exported.push(...batch);
    expect(exported.map(({ data }) => data.secret)).toEqual(["cobalt"]);
  });

  test("an import types a field by all its batches, and reports repeated ids", async () => {
    const index = new TestIndex(bed.engine, bed.newName());
    const documents = [
      [{ data: '{"id":"a","code":1}' }, { data: { id: "b", code: 2 } }],
      [{ data: { id: "a", code: "x" } }],
    ];
    const result = await bed.engine.importDocuments({ index: index.name, documents });
    expect(result).toMatchObject({ count: 2, repeated: { count: 1, ids: ["a"] }, warnings: [] });
    expect((await index.info()).fields[1]).toMatchObject({ name: "code", type: "STRING" });
    expect(await index.data("a")).toEqual({ id: "a", code: "x" });
  });

  test("a document imported with a generated id stays as written", async () => {
    const index = await bed.indexOf([]);
    await bed.engine.importDocuments({ index: index.name, documents: [[{ data: { title: "chevaux" }, id: "row1" }]] });
    await bed.engine.updateIndex(index.name, { language: "fr" });
    expect(await index.found("chevaux")).toEqual(["row1"]);
    expect(await index.data("row1")).toEqual({ title: "chevaux" });
  });

  test("a bad row fails an import by file and line, or is skipped on request", async () => {
    const index = await bed.indexOf([{ id: "old" }]);
    const documents = [[{ data: { id: "a" } }, { data: "{broken", source: "rows.ndjson", line: 2 }]];
    const request = { index: index.name, documents, replace: true };
    await expect(bed.engine.importDocuments(request)).rejects.toEqual(refusal("BAD_USER_INPUT", "rows.ndjson, line 2"));
    expect(await index.found()).toEqual(["old"]);
    const skipped: string[] = [];
    await bed.engine.importDocuments({ ...request, onBadDocument: (message) => skipped.push(message) });
    expect(skipped).toEqual([expect.stringContaining("line 2")]);
    expect(await index.found()).toEqual(["a"]);
  });

  test("a replacement with only bad rows to skip is refused, unless it may leave nothing", async () => {
    const index = await bed.indexOf([{ id: "old" }]);
    const request = { index: index.name, documents: [[{ data: "{broken" }]], replace: true, onBadDocument() {} };
    await expect(bed.engine.importDocuments(request)).rejects.toEqual(refusal("BAD_USER_INPUT", "Every row was bad"));
    expect(await index.found()).toEqual(["old"]);
    await bed.engine.importDocuments({ ...request, allowEmpty: true });
    expect(await index.found()).toEqual([]);
  });
});
