import { expect, test } from "vitest";
import { TestIndex } from "../conformance/engines.ts";
import { hasCluster, newPrefix, opensearch, openTestCluster } from "./services.ts";

/** Makes the catalog say that the first analyzer built every index. */
async function backdate(prefix: string): Promise<void> {
  const address = `${opensearch.split(",")[0]}/${prefix}.system/_doc/catalog`;
  const { _source } = await (await fetch(address)).json();
  const json = _source.json.replace(/"signature":"(\d+)\/\d+"/g, '"signature":"$1/1"');
  const headers = { "content-type": "application/json" };
  await fetch(address, { method: "PUT", headers, body: JSON.stringify({ ..._source, json }) });
}

test.skipIf(!hasCluster)(
  "an index of the first analyzer takes writes, and a rebuild brings it up to date",
  async () => {
    const prefix = newPrefix();
    await new TestIndex(await openTestCluster({ prefix }), "books").upsert({ id: "a", title: "Atlas", pages: "" });
    await backdate(prefix);

    const index = new TestIndex(await openTestCluster({ prefix }), "books");
    await index.upsert({ id: "2", title: "Volume 2", pages: 80 }, { id: "10", title: "Volume 10", pages: 90 });
    const byTitle = { sort: [{ field: "title" }] };
    const { fields } = await index.info();
    expect(await index.ranked(byTitle)).toEqual(["a", "10", "2"]);

    await index.engine.optimizeIndex("books");
    expect(await index.ranked(byTitle)).toEqual(["a", "2", "10"]);
    expect((await index.info()).fields).toEqual(fields);
  },
);
