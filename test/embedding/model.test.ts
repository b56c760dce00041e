import { cpSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { LocalEmbedder } from "../../src/embedding/local-embedder.ts";
import { ModelFiles } from "../../src/embedding/model-files.ts";
import { loadModel } from "../../src/embedding/onnx-model.ts";
import { DEFAULT_LOCAL_MODEL } from "../../src/engine/models.ts";
import { similarityOf, toVector } from "../../src/engine/vector.ts";
import { ROOT } from "../support/built.ts";
import { runCli } from "../support/cli.ts";
import { searchIds, temporaryPath, testEngine } from "../support/engine.ts";
import { hasSharedData, readSharedLines } from "../support/shared-data.ts";

const similarity = (a, b) => similarityOf(toVector(a), toVector(b));

/** A copy of the default model in a folder, with these files added. */
async function folderWith(files) {
  const folder = temporaryPath("model");
  await loadModel(DEFAULT_LOCAL_MODEL);
  cpSync(dirname(await new ModelFiles(DEFAULT_LOCAL_MODEL).require("tokenizer.json")), folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), JSON.stringify(content));
  }
  return loadModel(folder);
}

// `npm run test:model` runs these. They download the model from the Hugging Face hub.
describe.runIf(process.env.SIFTQL_TEST_MODEL)("the default model", () => {
  test("tells like sentences from unlike ones", async () => {
    const model = await loadModel(DEFAULT_LOCAL_MODEL);
    const [lovely, sunny, stadium] = await Promise.all(
      ["The weather is lovely today.", "It's so sunny outside!", "He drove to the stadium."].map((text) =>
        model(text, "document"),
      ),
    );
    expect(lovely).toHaveLength(384);
    expect(similarity(lovely, sunny)).toBeCloseTo(0.666, 1);
    expect(similarity(lovely, stadium)).toBeCloseTo(0.105, 1);
    expect(await model("word ".repeat(5_000), "document")).toHaveLength(384);
  });

  test("a folder's own pooling and prompts are honoured", async () => {
    const plain = await folderWith({});
    const prompted = await folderWith({ "config_sentence_transformers.json": { prompts: { query: "find: " } } });
    const first = await folderWith({ "1_Pooling/config.json": { pooling_mode_cls_token: true } });
    expect(await prompted("a lamp", "query")).toEqual(await plain("find: a lamp", "query"));
    expect(await prompted("a lamp", "document")).toEqual(await plain("a lamp", "document"));
    expect(similarity(await first("a lamp", "query"), await plain("a lamp", "query"))).toBeLessThan(0.9);
  });

  test("its process starts again after it has ended", async () => {
    const embedder = new LocalEmbedder(DEFAULT_LOCAL_MODEL);
    onTestFinished(() => embedder.close());
    const embed = () => embedder.embed(["lamp"], "query", new AbortController().signal);
    const before = await embed();
    await embedder.close();
    expect(await embed()).toEqual(before);
  });

  test("one flag makes the example catalogue searchable by meaning", async () => {
    const cwd = dirname(temporaryPath());
    expect((await runCli(["import", join(ROOT, "examples/products.json"), "--semantic"], { cwd })).code).toBe(0);
    const names = async (...args) => {
      const { stdout } = await runCli(["search", "products", ...args, "--json"], { cwd });
      return JSON.parse(stdout)
        .hits.map(({ document }) => document.name)
        .join();
    };
    expect(await names("hiking", "--meaning", "0")).toBe("");
    expect(await names("hiking")).toMatch(/^(?=.*Lantern)(?=.*Backpack)/);
    expect(await names("qzxvk wjfpl")).toBe("");
  });

  test.runIf(hasSharedData)(
    "a wish finds car mounts among real products, and words alone find wallets",
    { timeout: 900_000 },
    async () => {
      const engine = await testEngine(":memory:", { limits: { searchTimeoutMs: 60_000 } });
      const products = readSharedLines("data/products.ndjson.gz");
      await engine.createIndex("products", { embedding: { enabled: true } });
      await engine.write([{ index: "products", upsert: products }]);
      await expect.poll(async () => (await engine.embeddingStatus("products")).pending, { timeout: 800_000 }).toBe(0);
      const names = async (semantic?) => {
        const ids = await searchIds(engine, {
          index: "products",
          query: "something to hold my phone in the car",
          limit: 5,
          options: { semantic },
        });
        return ids.map((id) => products.find((product) => `${product.id}` === id).name);
      };
      const found = await names();
      expect(found[0]).toMatch(/Car Holder|Mount/);
      expect(found.join()).not.toContain("Wallet");
      expect((await names(0))[0]).toContain("Wallet");
    },
  );
});
