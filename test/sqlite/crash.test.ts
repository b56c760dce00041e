import { expect, test } from "vitest";
import { runChain } from "../../bench/kills/chain.ts";
import { KINDS } from "../../bench/kills/work.ts";
import { built } from "../support/built.ts";
import { exported, temporaryPath, testEngine } from "../support/engine.ts";
import { startChild } from "./support/child.ts";
import { batchOf, numbered } from "./support/documents.ts";
import { rowCount } from "./support/file.ts";

const SEED = Number(process.env.SIFTQL_TEST_SEED ?? 1);

test.each(KINDS)("kills during %s lose nothing that returned, and leave nothing in part", async (kind) => {
  const seed = SEED * KINDS.length + KINDS.indexOf(kind);
  const result = await runChain({ seed, kills: 2, path: temporaryPath(), victim: built("bench/kills/victim.ts") });
  expect(result.fault).toBeUndefined();
  expect(result).toMatchObject({ kind, kills: 2 });
  expect(result.returned).toBeGreaterThan(0);
});

test("an import that was killed changes nothing, holds up no other, and is swept away", async () => {
  const path = temporaryPath();
  const engine = await testEngine(path, { background: false });
  await engine.write([{ index: "notes", upsert: numbered(3, { by: "first" }) }]);
  const child = startChild("stallImport", [path, "killed"]);
  await child.firstLine;
  await engine.write([{ index: "notes", upsert: numbered(1, { by: "meanwhile" }) }]);
  child.process.kill("SIGKILL");
  await child.ended;

  await engine.importDocuments({ index: "notes", documents: batchOf(numbered(1, { by: "next" }, 2)) });

  expect((await exported(engine, "notes")).map(({ by }) => by)).toEqual(["meanwhile", "first", "next"]);
  expect(rowCount(path, "documents")).toBe(5);
  expect((await engine.check()).problems).toEqual([]);
});
