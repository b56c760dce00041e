import { describe, expect, test, vi } from "vitest";
import { refusal } from "../support/refusal.ts";
import {
  type Exchange,
  hasCluster,
  idsFound,
  newPrefix,
  openBehindProxy,
  openTestCluster,
  PATIENTLY,
  physicalIndexes,
  told,
  upsert,
} from "./services.ts";

const isBulk = ({ path }: Exchange): boolean => path.includes("_bulk");

/** Answers for one document of a bulk of upserts with an error, and passes the others on. */
async function failing({ body, forward }: Exchange, id: string, status: number, error: object) {
  const lines = body.trimEnd().split("\n");
  const at = lines.findIndex((line) => line.includes(`"_id":"${id}"`));
  if (at < 0) return forward();
  lines.splice(at, 2);
  const { items } = lines.length > 0 ? JSON.parse((await forward(`${lines.join("\n")}\n`)).body) : { items: [] };
  items.splice(at / 2, 0, { create: { status, error } });
  return { status: 200, body: JSON.stringify({ items }) };
}

describe.skipIf(!hasCluster)("when OpenSearch falters", () => {
  test("a request that is turned away with 429 is sent again", async () => {
    let refusals = 0;
    const engine = await openBehindProxy(async ({ forward }) =>
      refusals-- > 0 ? { status: 429, body: "{}" } : forward(),
    );
    await upsert(engine, "lamps", { id: "1" });
    refusals = 3;
    expect((await upsert(engine, "lamps", { id: "2" })).ids).toEqual(["2"]);
    refusals = 3;
    expect(await idsFound(engine, "lamps")).toEqual(["1", "2"]);
  });

  test.each([
    [429, { type: "rejected_execution_exception" }],
    [500, { type: "mapper_exception", reason: "timed out while waiting for a dynamic mapping update" }],
  ])("so is one document of a batch, after %i %o", async (status, error) => {
    let refusals = 2;
    const engine = await openBehindProxy((exchange) =>
      isBulk(exchange) && refusals-- > 0 ? failing(exchange, "b", status, error) : exchange.forward(),
    );
    expect((await upsert(engine, "lamps", { id: "a" }, { id: "b" }, { id: "c" })).count).toBe(3);
    expect(await idsFound(engine, "lamps")).toEqual(["a", "b", "c"]);
  });

  test("a batch that fails in part names each document, and announces those that were written", async () => {
    const engine = await openBehindProxy((exchange) =>
      isBulk(exchange) ? failing(exchange, "b", 400, { type: "mapper_parsing_exception" }) : exchange.forward(),
    );
    await expect(upsert(engine, "lamps", { id: "a" }, { id: "b" }, { id: "c" })).rejects.toMatchObject({
      code: "BAD_USER_INPUT",
      message: expect.stringMatching(/"b".*2 of the documents had been written/),
      details: { failed: [{ id: "b", reason: "mapper_parsing_exception" }], written: [["a", "c"]] },
    });
    expect(await told(engine)).toEqual(["INDEX_CREATED", "DOCUMENTS_UPSERTED a c"]);
  });

  test("a write whose answer is lost is announced by another gateway, as far as it happened", async () => {
    const prefix = newPrefix();
    let arrives = true;
    const doomed = await openBehindProxy(
      async (exchange) => {
        if (!isBulk(exchange)) return exchange.forward();
        if (arrives) await exchange.forward();
        return undefined;
      },
      { prefix },
    );
    const survivor = await openTestCluster({ prefix });
    const { cursor } = await upsert(survivor, "lamps", { id: "kept" }, { id: "gone" });
    const remove = (id: string) => doomed.write([{ index: "lamps", delete: [id] }]);

    arrives = false;
    await expect(remove("kept")).rejects.toEqual(refusal("UNAVAILABLE"));
    arrives = true;
    await expect(remove("gone")).rejects.toMatchObject({ code: "UNAVAILABLE", details: { inDoubt: ["gone"] } });
    await expect(upsert(doomed, "lamps", { id: "new" })).rejects.toEqual(refusal("UNAVAILABLE"));
    await doomed.close();

    const announced = async () =>
      expect([...new Set(await told(survivor, cursor))].sort()).toEqual([
        "DOCUMENTS_DELETED gone",
        "DOCUMENTS_UPSERTED new",
      ]);
    await vi.waitFor(announced, PATIENTLY);
    expect(await idsFound(survivor, "lamps")).toEqual(["kept", "new"]);
  });

  test("a rebuild that is cut off while it blocks writes is undone, and writes go on", async () => {
    const prefix = newPrefix();
    let cut = false;
    const doomed = await openBehindProxy(
      async ({ path, forward }) => {
        const answer = cut ? undefined : await forward();
        cut ||= path.includes("_block");
        return answer;
      },
      { prefix },
    );
    const survivor = await openTestCluster({ prefix });
    await upsert(survivor, "horses", { id: "1", title: "chevaux" });
    await expect(doomed.updateIndex("horses", { language: "fr" })).rejects.toEqual(refusal("UNAVAILABLE"));
    await doomed.close();

    await vi.waitFor(() => upsert(survivor, "horses", { id: "2" }), PATIENTLY);
    await vi.waitFor(async () => expect(await physicalIndexes(prefix)).toHaveLength(1), PATIENTLY);
    expect((await survivor.listIndexes())[0].settings.language).toBe("en");
    expect(await idsFound(survivor, "horses")).toEqual(["1", "2"]);
  });

  test("an answer may have a header for each of hundreds of searches, as from OpenSearch 2", async () => {
    const headers = { TASK_RESOURCE_USAGE: Array(500).fill("usage ".repeat(40)) };
    const engine = await openBehindProxy(async ({ forward }) => ({ ...(await forward()), headers }));
    await upsert(engine, "lamps", { id: "1" });
    expect(await idsFound(engine, "lamps")).toEqual(["1"]);
  });

  test("a search past a lowered search.max_buckets is over a limit, not an outage", async () => {
    const error = { type: "search_phase_execution_exception", caused_by: { type: "too_many_buckets_exception" } };
    const engine = await openBehindProxy(async ({ path, forward }) =>
      path.includes("_msearch")
        ? { status: 200, body: JSON.stringify({ responses: [{ status: 503, error }] }) }
        : forward(),
    );
    await upsert(engine, "lamps", { id: "1" });
    await expect(engine.search({ index: "lamps" })).rejects.toEqual(refusal("LIMIT_EXCEEDED", "search.max_buckets"));
  });

  test.each([
    ["lacks a shard", { _shards: { total: 2, successful: 1 } }, "UNAVAILABLE"],
    ["ran out of time", { timed_out: true }, "TIMEOUT"],
  ] as const)("a result that %s is not passed off as whole", async (_, fault, code) => {
    const engine = await openBehindProxy(async ({ path, forward }) => {
      const answer = await forward();
      if (!path.includes("_msearch")) return answer;
      const responses = JSON.parse(answer.body).responses.map((response: object) => ({ ...response, ...fault }));
      return { status: 200, body: JSON.stringify({ responses }) };
    });
    await upsert(engine, "lamps", { id: "1" });
    await expect(engine.search({ index: "lamps" })).rejects.toEqual(refusal(code));
    if (code === "TIMEOUT") {
      expect(await engine.search({ index: "lamps", options: { timeoutMs: 30_000 } })).toMatchObject({ partial: true });
    }
  });
});

describe.skipIf(!hasCluster)("an import that is aborted", () => {
  test.each([
    ["replaces", "stalls"],
    ["replaces", "ends"],
    ["adds", "stalls"],
    ["adds", "ends"],
  ])("changes nothing if it %s, and its source %s", async (kind, source) => {
    const prefix = newPrefix();
    const engine = await openTestCluster({ prefix });
    const { cursor } = await upsert(engine, "lamps", { id: "old" });
    const leaving = new AbortController();
    const reason = new Error("The client left.");
    async function* documents() {
      yield [{ data: { id: "new" } }];
      leaving.abort(reason);
      if (source === "stalls") await new Promise(() => {});
    }
    const request = { index: "lamps", documents: documents(), replace: kind === "replaces", signal: leaving.signal };
    await expect(engine.importDocuments({ ...request, settings: { language: "fr" } })).rejects.toBe(reason);
    expect(await idsFound(engine, "lamps")).toEqual(["old"]);
    expect(await told(engine, cursor)).toEqual([]);
    expect(await physicalIndexes(prefix)).toHaveLength(1);
  });

  test("is not published, even when all its documents were sent", async () => {
    const leaving = new AbortController();
    const engine = await openBehindProxy(({ path, forward }) => {
      if (path.includes("_refresh")) leaving.abort();
      return forward();
    });
    const request = { index: "lamps", documents: [[{ data: { id: "1" } }]], signal: leaving.signal };
    await expect(engine.importDocuments(request)).rejects.toMatchObject({ name: "AbortError" });
    expect(await engine.listIndexes()).toEqual([]);
  });
});
