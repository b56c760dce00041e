import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { statSync, truncateSync, writeSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { setTimeout as sleep } from "node:timers/promises";
import { openEngine } from "../../../src/sqlite/open.ts";
import { fileBytes } from "../../../src/sqlite/store/disk.ts";
import { batchOf, numbered, pausing, STAGED_COUNT } from "./documents.ts";

const [scenario, path, label] = process.argv.slice(2);
let engine = await openEngine(path);
const say = (line: unknown): number => writeSync(1, `${line}\n`);
const outcomeOf = (work: Promise<unknown>): Promise<string> =>
  work.then(
    () => "ok",
    (error) => error.code,
  );

const other = `${path}.other`;
const fill = (): Promise<void> => writeFile(other, Buffer.alloc(Number(label) * 1024 * 1024)).catch(() => {});

const SEARCHED = { fields: [{ name: "noise", searchable: true }] };
const UNSEARCHED = { fields: [{ name: "noise", searchable: false }] };
/** Documents of 2 KB. Once `noise` is searched, its words take more room than the documents do. */
const bulky = (megabytes: number) =>
  numbered(Math.round(megabytes * 500)).map((data) => ({
    ...data,
    noise: randomBytes(900).toString("hex").replace(/.{20}/g, "$& "),
  }));

const SCENARIOS: Record<string, () => Promise<unknown>> = {
  /** Never closes its engine. */
  async writeOne() {
    await engine.write([{ index: "notes", upsert: [{ id: label, text: `from ${label}` }] }]);
    say(engine.path);
  },

  async stallImport() {
    const stall = (): Promise<void> => {
      say("staged");
      return sleep(600_000);
    };
    await engine.importDocuments({ index: "notes", documents: pausing(numbered(STAGED_COUNT, { by: label }), stall) });
  },

  /** Fills a disk of `label` megabytes in each way there is, and prints one report of what then worked. */
  async fillDisk() {
    const megabytes = Number(label);
    const small = (id: string) => outcomeOf(engine.write([{ index: "notes", upsert: [{ id }] }]));
    const imported = (index: string, size: number) =>
      outcomeOf(engine.importDocuments({ index, documents: batchOf(bulky(size)), settings: UNSEARCHED }));
    const aftermath = async (id: string) => ({
      megabytes: Math.round(fileBytes(path) / 1e6),
      ping: await outcomeOf(engine.ping()),
      write: await small(id),
    });
    await small("before");
    const report: Record<string, unknown> = {};

    const tooLarge = outcomeOf(engine.write([{ index: "notes", upsert: bulky(megabytes * 1.2) }]));
    report.together = await Promise.all([tooLarge, small("beside")]);
    report.import = { outcome: await imported("large", megabytes * 1.2), ...(await aftermath("after import")) };

    await imported("large", megabytes * 0.6);
    const rebuilt = await outcomeOf(engine.updateIndex("large", SEARCHED));
    report.rebuild = { outcome: rebuilt, ...(await aftermath("after rebuild")) };

    for (let turn = 0; turn < 1_000; turn++) {
      const upsert = bulky(0.25).map((data) => ({ ...data, id: `${turn}-${data.id}` }));
      if ((await outcomeOf(engine.write([{ index: "large", upsert }]))) !== "ok") break;
    }
    report.deleted = await outcomeOf(engine.deleteIndex("large"));
    report.optimize = { outcome: await outcomeOf(engine.optimize()), ...(await aftermath("after delete")) };
    report.ids = (await engine.search({ index: "notes" })).hits.map((hit) => hit.document.id);
    report.problems = (await engine.check()).problems;
    say(JSON.stringify(report));
    await engine.close();
  },

  /** Another program fills the disk while an import is staged. */
  async loseDisk() {
    const documents = pausing(bulky(Number(label) / 2), fill);
    say(await outcomeOf(engine.importDocuments({ index: "large", documents, settings: UNSEARCHED })));
  },

  /** Restarts after `loseDisk`. The other program frees a little, and fills the disk again before a merge. */
  async shareDisk() {
    const small = () => outcomeOf(engine.write([{ index: "notes", upsert: [{ id: "small" }] }]));
    await small();
    await engine.close();
    execFileSync(process.execPath, [process.argv[1], "loseDisk", path, label], { stdio: "inherit" });
    await fill();
    truncateSync(other, statSync(other).size - 200_000);

    engine = await openEngine(path);
    say([await outcomeOf(engine.ping()), await small(), await engine.countDocuments("notes")]);
    truncateSync(other, statSync(other).size - 2_000_000);
    while (fileBytes(path) > 1e6) await sleep(20);
    say([await outcomeOf(engine.ping()), await small()]);

    truncateSync(other, 0);
    await engine.importDocuments({ index: "merged", documents: batchOf(bulky(1.5)), settings: SEARCHED });
    await engine.write([{ index: "merged", delete: ["0"] }]);
    const before = fileBytes(path);
    await fill();
    truncateSync(other, statSync(other).size - 2_800_000);
    say([await outcomeOf(engine.optimizeIndex("merged")), fileBytes(path) <= before, await small()]);
    await engine.close();
  },
};

await SCENARIOS[scenario]();
