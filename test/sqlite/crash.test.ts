import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { openEngine } from "../../src/sqlite/open.ts";
import { allChanges, exported, temporaryPath, testEngine } from "../support/engine.ts";
import { startChild } from "./support/child.ts";
import { batchOf, numbered } from "./support/documents.ts";
import { rowCount } from "./support/file.ts";

const ROUNDS = Number(process.env.SIFTQL_KILL_ROUNDS ?? 3);
const turnOf = (stamp: unknown): number => Number(String(stamp).split("-")[1]);

test(
  `${ROUNDS} kills at random moments lose no write that returned, and leave none in part`,
  async () => {
    const path = temporaryPath();
    const setup = await openEngine(path);
    for (const name of ["left", "right", "bulk"]) await setup.createIndex(name);
    let cursor = await setup.changeCursor();
    await setup.close();
    const announced: string[] = [];

    for (let round = 0; round < ROUNDS; round++) {
      const child = startChild("churn", [path, String(round)]);
      await child.firstLine;
      await sleep(Math.random() * 1_500);
      child.process.kill("SIGKILL");
      expect(await child.ended, "the process must not have failed by itself").toBeNull();
      const stamps = (kind: string) =>
        child.lines.filter((line) => line.startsWith(kind)).map((line) => line.split(" ")[1]);

      const engine = await openEngine(path, { background: false });
      expect((await engine.check()).problems).toEqual([]);
      const left = await exported(engine, "left");
      const ids = left.map(({ id }) => id).filter((id) => id !== "last");
      expect(stamps("write").filter((stamp) => !ids.includes(stamp))).toEqual([]);
      expect((await exported(engine, "right")).map(({ id }) => id)).toEqual(ids);
      expect(left.find(({ id }) => id === "last")?.stamp).toBe(ids.at(-1));
      expect((await engine.search({ index: "right" })).total).toBe(ids.length);

      const imported = (await exported(engine, "bulk")).filter(({ id }) => id !== "beside");
      expect([0, 2_500]).toContain(imported.length);
      expect(new Set(imported.map(({ stamp }) => stamp)).size).toBeLessThanOrEqual(1);
      const lastImport = stamps("import").at(-1);
      if (lastImport) {
        expect(imported[0].stamp).toMatch(new RegExp(`^${round}-`));
        expect(turnOf(imported[0].stamp)).toBeGreaterThanOrEqual(turnOf(lastImport));
      }

      const changes = await allChanges(engine, { index: "right", after: cursor });
      announced.push(...changes.flatMap((change) => change.ids));
      expect(announced).toEqual(ids);
      cursor = await engine.changeCursor();
      await engine.close();
    }
  },
  60_000 + ROUNDS * 30_000,
);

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
