import { expect, test } from "vitest";
import { embedded, embeddingService } from "../support/embedding-service.ts";
import { hasCluster, idsFound, newPrefix, opensearch, openTestCluster, upsert } from "./services.ts";

test.runIf(hasCluster)("the k-NN plugin finds the nearest where it is installed, and else a script", async () => {
  const engine = await openTestCluster();
  await engine.createIndex("points", { embedding: { vectorField: "at" } });
  await upsert(engine, "points", { id: "east", at: [1, 0] }, { id: "north", at: [0, 1] });
  const { hits, profile } = await engine.search({
    index: "points",
    options: { vector: [0.1, 1] },
    include: { profile: true },
  });
  expect(hits.map(({ document }) => document.id)).toEqual(["north", "east"]);
  const plugins = await (await fetch(`${opensearch.split(",")[0]}/_cat/plugins`)).text();
  expect(Object.keys(profile.requests[0].body.query)).toEqual([
    plugins.includes("opensearch-knn") ? "nested" : "script_score",
  ]);
});

test.runIf(hasCluster)("one gateway embeds what another wrote, and tells it", async ({ onTestFinished }) => {
  const service = await embeddingService();
  onTestFinished(service.close);
  const options = { prefix: newPrefix(), embedding: service };
  const writer = await openTestCluster({ ...options, background: false });
  await writer.createIndex("pets", { embedding: { model: "toy" } });
  await upsert(writer, "pets", { id: "1", name: "Kitten" });
  let commits = 0;
  onTestFinished(writer.onCommit(() => commits++));
  await openTestCluster(options);
  await embedded(writer, "pets");
  expect(await idsFound(writer, "pets", "feline")).toEqual(["1"]);
  await expect.poll(() => commits).toBeGreaterThan(0);
  expect(service.texts).toEqual(["Kitten", "feline"]);
});
