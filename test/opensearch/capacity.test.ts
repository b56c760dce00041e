import { describe, expect, test } from "vitest";
import { refusal } from "../support/refusal.ts";
import {
  hasCluster,
  idsFound,
  newPrefix,
  openBehindProxy,
  opensearch,
  openTestCluster,
  physicalIndexes,
  told,
  upsert,
} from "./services.ts";

describe.skipIf(!hasCluster)("when OpenSearch caps the size of requests", () => {
  const CAP = 200_000;
  const openCapped = (maxRequestBytes: number) =>
    openBehindProxy(
      async ({ body, forward }) => (Buffer.byteLength(body) > CAP ? { status: 413, body: "" } : forward()),
      {
        maxRequestBytes,
      },
    );
  // Quotes and Chinese take more bytes than characters.
  const documents = Array.from({ length: 80 }, (_, n) => ({ id: `${n}`, text: '"灯" lamp '.repeat(300) }));
  const ids = documents.map(({ id }) => id);

  test("every kind of write fits, whatever the size of the documents that it touches", async () => {
    const engine = await openCapped(CAP);
    const batches = [documents.map((data) => ({ data }))];
    await engine.importDocuments({ index: "lamps", documents: batches });
    await engine.importDocuments({ index: "lamps", documents: batches });
    await engine.updateIndex("lamps", { language: "fr" });

    const cursor = await engine.changeCursor();
    const [patched] = await engine.write([{ index: "lamps", patch: ids.map((id) => ({ id, sale: "today" })) }]);
    expect(patched.ids).toEqual(ids);
    expect(await idsFound(engine, "lamps", "today")).toEqual(ids);
    const scoped = engine.within({ filter: { field: "sale", eq: "today" } });
    expect((await scoped.changes({ after: cursor })).changes.flatMap((change) => change.ids)).toEqual(ids);

    expect((await upsert(engine, "lamps", ...ids.slice(0, 40).map((id) => ({ id })))).count).toBe(40);
    expect((await engine.write([{ index: "lamps", delete: ids }]))[0].ids).toEqual(ids);
  });

  test("a bad patch in a write of several requests changes nothing", async () => {
    const engine = await openCapped(CAP);
    await upsert(engine, "lamps", ...documents);
    const patch = [...ids, "missing"].map((id) => ({ id, sale: "today" }));
    await expect(engine.write([{ index: "lamps", patch }])).rejects.toEqual(refusal("BAD_USER_INPUT", "missing"));
    expect((await engine.getDocuments("lamps", ["0"]))[0]?.data).toEqual(documents[0]);
  });

  test("a request over the cap names the setting, and a document over it is named", async () => {
    await expect(upsert(await openCapped(10 * CAP), "lamps", ...documents)).rejects.toEqual(
      refusal("LIMIT_EXCEEDED", "--cluster-request-size"),
    );
    const huge = { id: "huge", text: "lamp ".repeat(30_000) };
    await expect(upsert(await openCapped(CAP), "lamps", { id: "small" }, huge)).rejects.toMatchObject({
      code: "LIMIT_EXCEEDED",
      details: { failed: [{ id: "huge" }], written: [["small"]] },
    });
  });
});

describe.skipIf(!hasCluster)("when OpenSearch's disk is full", () => {
  /** Sets the block that OpenSearch sets at the flood-stage watermark, on one deployment's indexes alone. */
  async function flood(indexes: string, blocked = true): Promise<void> {
    const response = await fetch(`${opensearch.split(",")[0]}/${indexes}/_settings`, {
      method: "PUT",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({ "index.blocks.read_only_allow_delete": blocked || null }),
    });
    expect(response.status).toBe(200);
  }
  const FULL = refusal("UNAVAILABLE", "disk is full");

  test.each(["*", "documents.*"])("a write to %s says so at its first try, and searches go on", async (blocked) => {
    const prefix = newPrefix();
    const refused: string[] = [];
    const engine = await openBehindProxy(
      async ({ path, forward }) => {
        const answer = await forward();
        if (answer.body.includes("cluster_block") && !path.includes("_delete_by_query")) refused.push(path);
        return answer;
      },
      { prefix },
    );
    await upsert(engine, "lamps", { id: "1" });
    await flood(`${prefix}.${blocked}`);
    await expect(upsert(engine, "lamps", { id: "2" })).rejects.toEqual(FULL);
    expect(refused).toHaveLength(1);
    expect(await idsFound(engine, "lamps")).toEqual(["1"]);
    await engine.ping();

    await flood(`${prefix}.*`, false);
    expect((await upsert(engine, "lamps", { id: "2" })).count).toBe(1);
  });

  test("an index can still be deleted", async () => {
    const prefix = newPrefix();
    const engine = await openTestCluster({ prefix });
    const { cursor } = await upsert(engine, "lamps", { id: "1" });
    await flood(`${prefix}.*`);
    await expect(engine.createIndex("chairs")).rejects.toEqual(FULL);
    expect(await engine.deleteIndex("lamps")).toBe(true);
    expect(await physicalIndexes(prefix)).toEqual([]);
    expect(await told(engine, cursor)).toEqual(["INDEX_DELETED"]);
  });

  test("an import that filled it gives its space back", async () => {
    const prefix = newPrefix();
    const engine = await openTestCluster({ prefix });
    async function* documents() {
      await flood(`${prefix}.*`);
      yield [{ data: { id: "1" } }];
    }
    await expect(engine.importDocuments({ index: "lamps", documents: documents() })).rejects.toEqual(FULL);
    expect(await physicalIndexes(prefix)).toEqual([]);
  });
});
