import { existsSync, writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { applyConfig, readConfigFile } from "../../src/cli/config-apply.ts";
import { type Config, configOf, printConfig } from "../../src/engine/config.ts";
import type { Engine } from "../../src/engine/engine.ts";
import { runCli } from "../support/cli.ts";
import { engineWith, temporaryPath } from "../support/engine.ts";
import { refusal } from "../support/refusal.ts";

function fileOf(text: string): string {
  const path = temporaryPath("siftql.yaml");
  writeFileSync(path, text);
  return path;
}

async function shown(engine: Engine, config: Config, dryRun = false): Promise<string[]> {
  const lines: string[] = [];
  await applyConfig(engine, config, (line) => lines.push(line), dryRun);
  return lines;
}

test("apply makes what config then prints, and applying that changes nothing", async () => {
  const db = temporaryPath();
  const text = "indexes:\n  lamps: { strict: true, stopWords: [no, '1'] }\n  desks:\naliases: { shop: lamps }\n";
  const file = fileOf(`\uFEFF${text.replaceAll("\n", "\r\n")}`);
  expect((await runCli(["apply", file, "--dry-run", "--db", db])).stdout).toContain("+ index lamps");
  expect(existsSync(db)).toBe(false);
  expect(await runCli(["apply", file, "--db", db])).toMatchObject({ code: 0, stderr: "" });

  const { stdout } = await runCli(["config", "--db", db]);
  expect(parse(stdout)).toEqual({
    indexes: { desks: {}, lamps: { strict: true, stopWords: ["no", "1"] } },
    aliases: { shop: "lamps" },
  });
  expect((await runCli(["apply", fileOf(stdout), "--db", db])).stdout).toBe("No changes.\n");
});

test("rules are printed without their defaults, and their text survives any reader of YAML", async () => {
  const rules = [
    { name: "no", pin: [{ id: "007" }, { id: "2", position: 2 }], until: "2040-01-01", data: { "<<": { a: "1:20" } } },
    { name: "on", query: "lamp", contains: true },
  ];
  const engine = await engineWith("lamps", [{ name: "Arc" }], { rules });
  const text = printConfig(configOf(await engine.listIndexes()));
  expect(parse(text, { version: "1.1" }).indexes).toEqual({ lamps: { rules } });
  expect(await shown(engine, await readConfigFile(fileOf(text)))).toEqual(["No changes."]);
});

test("a dry run shows the difference, the rebuild and what breaks, and changes nothing", async () => {
  const settings = { idField: "sku", synonyms: [{ words: ["sofa", "couch"] }], fields: [{ name: "name", weight: 2 }] };
  const engine = await engineWith("lamps", [{ sku: "a", name: "Arc", price: 3 }], settings);
  await engine.createIndex("empty");
  await engine.setAlias("shop", "lamps");
  const before = await engine.listIndexes();
  const lamps = {
    language: "de",
    fields: [
      { name: "name", weight: 3 },
      { name: "price", type: "STRING" as const },
    ],
  };
  const lines = await shown(engine, { indexes: { lamps }, aliases: { shop: "empty" } }, true);

  expect(lines.slice(0, 6)).toEqual([
    "~ index lamps",
    '    ~ language: "en" -> "de"',
    "    ~ fields.name.weight: 2 -> 3",
    '    + fields.price: {"type":"STRING"}',
    '    - synonyms: {"words":["sofa","couch"]}',
    "  ! rebuilds the index from its 1 document",
  ]);
  expect(lines).toContain("  ! breaks queries: LampsDocument.price changed type from Float to String.");
  expect(lines).toContain("~ alias shop: lamps -> empty");
  expect(lines).toContain("  ! breaks queries: ShopDocument.name was removed.");
  expect(await engine.listIndexes()).toBe(before);
});

test.each([
  [{ indexes: { first: {}, lamps: { idField: "sku" } } }, /"lamps".*idField cannot become "sku"/],
  [{ indexes: { first: {}, First: {} } }, /would both be searchFirst/],
  [{ indexes: { first: {} }, aliases: { shop: "lmaps" } }, /no index "lmaps". Did you mean "lamps"/],
  [{ indexes: { first: {} }, aliases: { first: "lamps" } }, /cannot be an alias/],
  [{ indexes: { first: {}, last: { chunking: { size: 5, overlap: 9 } } } }, /"last".*overlap/],
])("a fault anywhere in %j changes nothing", async (config, message) => {
  const engine = await engineWith("lamps", [{ name: "Arc" }]);
  await expect(shown(engine, config)).rejects.toThrow(message);
  expect(await engine.listIndexes()).toHaveLength(1);
});

test.each([
  ["indexes:\n  lamps: { strcit: true }", /siftql.yaml: config.indexes.lamps has no "strcit". Did you mean "strict"/],
  ["lamps: { strict: true }", /config has no "lamps"/],
  ["indexes:\n  lamps: {}\n  lamps: {}", /line 3/],
  ["", /config must be an object/],
])("the file %j is refused with its fault", async (text, message) => {
  await expect(readConfigFile(fileOf(text))).rejects.toEqual(refusal("BAD_USER_INPUT", message));
});

test("schema --subgraph prints an applied entity, and the fields of --extend", async () => {
  const [db, module] = [temporaryPath(), temporaryPath("search.mjs")];
  const field = 'builder.objectField("LampsDocument", "stars", (t) => t.int({ resolve: () => 5 }))';
  writeFileSync(module, `export default { extend: (builder) => ${field} };`);
  await runCli(["apply", fileOf("indexes: { lamps: { entity: Product } }"), "--db", db]);
  const { stdout } = await runCli(["schema", "--subgraph", "--extend", module, "--db", db]);
  expect(stdout).toContain('type Product @key(fields: "id", resolvable: false)');
  expect(stdout).toMatch(/type LampsDocument .*@key\(fields: "id"\) \{[^}]*stars: Int!/);
});
