import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import Database from "better-sqlite3";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Outcome, outcomeOf, runCli, spawnCli } from "../support/cli.ts";

const CATALOGUE = fileURLToPath(new URL("../../examples/products.json", import.meta.url));
const cwd = mkdtempSync(join(tmpdir(), "siftql-cli-"));
const siftql = (args, options) => runCli(args, { cwd, ...options });
let imported: Outcome;

beforeAll(async () => {
  const notes = Array.from({ length: 2_000 }, (_, row) => `Note ${row} \x1b[2J;${"-".repeat(200)}`);
  writeFileSync(join(cwd, "notes.csv"), ["title;rule", ...notes].join("\n"));
  imported = await siftql(["import", CATALOGUE, "notes.csv"]);
});
afterAll(() => rmSync(cwd, { recursive: true }));

test("import makes an index of each file, and says where the ids came from", () => {
  expect(imported).toMatchObject({ code: 0, stderr: "" });
  expect(imported.stdout).toMatch(
    /40 documents into "products", with ids from .*\n.*2,000 .*"notes", with generated ids/,
  );
});

test("import reads standard input with flags from the environment, and lists what it skips", async () => {
  writeFileSync(join(cwd, "settings.json"), '{"idField": "sku"}');
  const env = { SIFTQL_INDEX: "piped", SIFTQL_SKIP_BAD: "1", SIFTQL_SETTINGS: "settings.json", SIFTQL_JSON: "false" };
  const { code, stdout, stderr } = await siftql(["import", "-"], { env, input: gzipSync("sku,v\na,1\nb,2,3\na,4") });
  expect(code).toBe(0);
  expect(stdout).toBe(
    'Imported 1 document into "piped", with ids from the field "sku". Skipped 1 bad row. 1 id came more than once.\n',
  );
  expect(stderr).toMatch(/skipped: standard input, line 3.*\nwarning: 1 repeated id: "a"/);
});

test("Ctrl-C ends an import and leaves the index as it was", async () => {
  const child = spawnCli(["import", "-", "--index", "products", "--replace"], { cwd });
  const outcome = outcomeOf(child);
  // More than a pipe holds, so the command is reading by the time that this is written.
  await new Promise((resolve) => child.stdin.write('{"id":"new"}\n'.repeat(100_000), resolve));
  child.kill("SIGINT");
  expect(await outcome).toMatchObject({ code: 130, stderr: expect.stringContaining("changed nothing") });
  const { stdout } = await siftql(["export", "products", "--json"]);
  expect(JSON.parse(stdout)).toEqual(JSON.parse(readFileSync(CATALOGUE, "utf8")));
});

test("search prints highlights, the sorted field, distances and facets", async () => {
  const filter = '{"field": "price", "lt": 100}';
  const flags = ["--filter", filter, "--sort", "-price", "--near", "52.52,13.405", "--facet", "brand", "--limit", "1"];
  const { stdout } = await siftql(["search", "products", "ketle", ...flags]);
  expect(stdout).toMatch(/^id +name +price +distance +match\n8 +Gooseneck \[Kettle\] +79 +[\d.]+ km/);
  expect(stdout).toMatch(/Brewhollow +2\n/);
  expect(stdout).toContain("1 of 4 hits");
});

test("search prints JSON for programs", async () => {
  const { stdout } = await siftql(["search", "notes", "1999", "--json"]);
  expect(JSON.parse(stdout)).toMatchObject({ total: 1, hits: [{ document: { title: "Note 1999 \x1b[2J" } }] });
});

test("suggest prints a completion a line", async () => {
  expect((await siftql(["suggest", "products", "ket"])).stdout.split("\n")).toContain("kettle");
});

test("export stops quietly when its reader leaves", async () => {
  const child = spawnCli(["export", "notes"], { cwd });
  let stderr = "";
  child.stderr.on("data", (chunk) => {
    stderr += chunk;
  });
  child.stdout.once("data", () => child.stdout.destroy());
  const [code] = await once(child, "close");
  expect({ code, stderr }).toEqual({ code: 0, stderr: "" });
});

test("a backup can be optimized, passes its check, and has every document", async () => {
  expect((await siftql(["backup", "copy.db"])).code).toBe(0);
  expect((await siftql(["optimize", "--db", "copy.db"])).stdout).toContain("Optimized copy.db");
  expect(await siftql(["check", "--db", "copy.db"])).toMatchObject({ code: 0, stdout: "copy.db is ok.\n" });
  expect((await siftql(["stats", "--db", "copy.db"])).stdout).toMatch(/notes +2,000 /);
});

test("schema prints the typed indexes", async () => {
  expect((await siftql(["schema"])).stdout).toContain("type ProductsDocument");
});

test("a command that only reads makes no database file", async () => {
  const db = ["--db", "missing.db"];
  expect(await siftql(["schema", ...db])).toMatchObject({ code: 0, stdout: expect.stringContaining("type Query") });
  expect(await siftql(["search", "a", "b", ...db])).toMatchObject({ code: 1, stdout: "" });
  expect(existsSync(join(cwd, "missing.db"))).toBe(false);
});

test("a wrong call exits with 2", async () => {
  const outcome = await siftql(["search", "products", "lamp", "--near", "north"]);
  expect(outcome).toMatchObject({ code: 2, stderr: expect.stringContaining("latitude") });
});

test("a bad row in the last of several files leaves every index alone", async () => {
  writeFileSync(join(cwd, "sound.ndjson"), '{"id":1}\n');
  writeFileSync(join(cwd, "unsound.ndjson"), '{"id":1}\n{"id":\n');
  const { code, stdout, stderr } = await siftql(["import", "sound.ndjson", "unsound.ndjson", "--db", "pair.db"]);
  expect([code, stdout, stderr]).toEqual([1, "", expect.stringContaining("unsound.ndjson, line 2")]);
  expect(JSON.parse((await siftql(["stats", "--db", "pair.db", "--json"])).stdout).indexes).toEqual([]);
});

test("check fails on a damaged index until --repair has rebuilt it", async () => {
  const on = (...args) => siftql([...args, "--db", "damaged.db"]);
  await on("import", CATALOGUE);
  const db = new Database(join(cwd, "damaged.db"));
  db.exec("UPDATE blocks SET checksum = checksum + 1");
  db.close();
  expect(await on("check")).toMatchObject({ code: 1, stdout: expect.stringContaining("Pass --repair") });
  expect(await on("check", "--repair")).toMatchObject({ code: 0, stdout: expect.stringContaining("repaired:") });
  expect((await on("check")).code).toBe(0);
});
