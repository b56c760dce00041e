import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/core/limits.ts";
import { check } from "../../src/sqlite/jobs/check.ts";
import { Draft } from "../../src/sqlite/jobs/draft.ts";
import { Import } from "../../src/sqlite/jobs/import.ts";
import { importBatches } from "../../src/sqlite/jobs/import-batch.ts";
import { mergeOnce } from "../../src/sqlite/jobs/merge.ts";
import { fewest } from "../../src/sqlite/jobs/merge-policy.ts";
import { Stage, StageLost } from "../../src/sqlite/jobs/stage.ts";
import { sweep } from "../../src/sqlite/jobs/sweep.ts";
import { liveVersions } from "../../src/sqlite/store/documents.ts";
import { prepareFile } from "../../src/sqlite/store/file.ts";
import { revise } from "../../src/sqlite/store/index-rows.ts";
import { Store } from "../../src/sqlite/store/store.ts";
import { applyWrite } from "../../src/sqlite/write/document-writes.ts";
import { clearIndex, deleteIndex } from "../../src/sqlite/write/index-writes.ts";
import { temporaryPath } from "../support/engine.ts";
import { batchOf } from "./support/documents.ts";

const index = "notes";
const KINDS = ["upsert", "upsert", "delete", "stage", "stage", "stage", "finish", "abandon", "clear", "merge", "sweep"];

const steps = fc.array(
  fc.record({
    kind: fc.constantFrom(...KINDS),
    ids: fc.array(fc.constantFrom("a", "b", "c", "d"), { minLength: 1, maxLength: 3 }),
    replace: fc.constantFrom(false, false, true),
    language: fc.constantFrom("en", "de"),
  }),
  { minLength: 10, maxLength: 25 },
);

async function openStore(): Promise<Store> {
  const path = temporaryPath();
  prepareFile(path, { create: true, durable: false });
  const closing = new Int32Array(1);
  const config = { path, durable: false, cacheBytes: 1e6, limits: DEFAULT_LIMITS, changeRetention: {}, closing };
  const store = await Store.open({ ...config, plugins: undefined });
  onTestFinished(() => store.db.close());
  return store;
}

/** For each live document, the turn that wrote it. */
function contents(store: Store): Map<string, number> {
  return store.read(() => {
    const found = store.find(index);
    const rows = found ? liveVersions(store.db, found.generation).map((version) => found.readVersion(version)) : [];
    expect(found?.documentCount ?? 0).toBe(rows.length);
    return new Map(rows.map(({ id, body }) => [id, JSON.parse(body).turn]));
  });
}

test("however an import is interleaved with writes, merges and sweeps, it acts as one write at its end", async () => {
  const store = await openStore();
  const write = (work: () => unknown): unknown => store.write("durable", work);
  const property = fc.asyncProperty(steps, async (plan) => {
    let expected = new Map<string, number>();
    let running: { job: Import; replace: boolean; staged: Map<string, number>; lost?: boolean } | undefined;
    try {
      for (const [turn, { kind, ids, replace, language }] of plan.entries()) {
        const documents = ids.map((id) => ({ id, turn }));
        const id = store.read(() => store.find(index)?.info.id);
        if (kind === "upsert") {
          write(() => applyWrite(store, [], { index, upsert: documents }));
          for (const written of ids) expected.set(written, turn);
        } else if (kind === "delete" && id) {
          write(() => applyWrite(store, [], { index, delete: ids }));
          for (const deleted of ids) expected.delete(deleted);
        } else if (kind === "clear" && id) {
          write(() => clearIndex(store, [], index));
          expected.clear();
          if (running) running.lost = !running.replace;
        } else if (kind === "stage" && !running?.lost) {
          const options = { index, scopes: [], settings: { language }, replace, skipBad: false };
          running ??= { job: await Import.begin(store, options), replace, staged: new Map() };
          for await (const batch of importBatches(batchOf(documents))) running.job.add(batch);
          for (const staged of ids) running.staged.set(staged, turn);
        } else if (kind === "finish" && running?.lost) {
          expect(() => running?.job.finish()).toThrow(StageLost);
        } else if (kind === "finish" && running) {
          await running.job.flush();
          expect(running.job.finish().count).toBe(running.staged.size);
          expected = new Map([...(running.replace ? [] : expected), ...running.staged]);
          running = undefined;
        } else if (kind === "abandon") {
          running?.job.stage.abandon();
          running = undefined;
        } else if (kind === "merge" && id) mergeOnce(store, id, fewest);
        else if (kind === "sweep") sweep(store, true);
        expect(contents(store)).toEqual(expected);
      }
      expect((await check(store, false)).problems).toEqual([]);
    } finally {
      running?.job.stage.abandon();
      write(() => deleteIndex(store, [], index));
    }
  });
  await fc.assert(property, { numRuns: Number(process.env.SIFTQL_STAGING_RUNS ?? 60) });

  sweep(store, true);
  for (const table of ["documents", "segments", "blocks", "stages", "removals"]) {
    expect(store.db.number(`SELECT count(*) FROM ${table}`), table).toBe(0);
  }
}, 600_000);

test("a draft that merges its segments keeps none of the old ones, and still learns of later writes", async () => {
  const store = await openStore();
  const write = (change) => store.write("durable", () => applyWrite(store, [], { index, ...change }));
  const upsert = (turn, ...ids) => write({ upsert: ids.map((id) => ({ id, turn })) });
  const current = () => store.read(() => store.require(index));
  upsert(1, "a", "b", "c");
  const draft = await Stage.take(
    store,
    index,
    "add",
    (stage) => new Draft(store, stage, current().info.settings, current()),
  );
  const staged = () => store.db.number("SELECT count(*) FROM segments WHERE stage = ?", draft.stage.id);
  draft.reindex();
  upsert(2, "b", "d");
  draft.reindex();
  expect(staged()).toBe(2);

  draft.merge(fewest);
  expect(staged()).toBe(1);
  write({ delete: ["a"] });
  upsert(3, "d");
  draft.stage.publish("derived", () => {
    draft.install(current(), draft.settings);
    revise(store, current());
    return true;
  });
  expect(Object.fromEntries(contents(store))).toEqual({ b: 2, c: 1, d: 3 });
  expect(store.db.number("SELECT count(*) FROM blocks WHERE segment NOT IN (SELECT id FROM segments)")).toBe(0);
  expect((await check(store, false)).problems).toEqual([]);
});
