import { expect, test } from "vitest";
import { countsOf, groupsIn, TestIndex } from "../conformance/engines.ts";
import { facetOf, groupsOf } from "../support/naive-index.ts";
import { hasCluster, newPrefix, openTestCluster } from "./services.ts";

test.skipIf(!hasCluster)(
  "groups and their counts are exact past 50,000 matches and 40,000 groups, where OpenSearch's own count is an estimate",
  async () => {
    const index = new TestIndex(await openTestCluster({ prefix: newPrefix(), shards: 2 }), "variants");
    const documents = Array.from({ length: 52_000 }, (_, id) => ({ id, product: id % 45_001, colour: id % 3 }));
    await index.engine.importDocuments({ index: index.name, documents: [documents.map((data) => ({ data }))] });
    const { aggregations } = await index.search({
      sort: [{ field: "id", direction: "DESC" }],
      aggregations: [
        { type: "groups", field: "product", offset: 6_995, limit: 8 },
        { type: "facet", field: "colour", countBy: "product" },
      ],
    });
    const groups = groupsOf(documents.toReversed(), "product").slice(6_995, 7_003);
    expect(groupsIn(aggregations[0])).toEqual({
      total: 45_001,
      groups: groups.map(([value, all]) => [value, all.length, all.map(({ id }) => String(id))]),
    });
    expect(countsOf(aggregations[1])).toEqual(facetOf(documents, "colour", "product"));
  },
  600_000,
);
