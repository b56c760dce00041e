import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { hasSharedData, readSharedLines, sharedPath } from "../support/shared-data.ts";
import { countsOf, idsOf, onEachEngine } from "./engines.ts";

const cases = (hasSharedData ? ["cases", "cases/wanted"] : []).flatMap((folder) =>
  readdirSync(sharedPath(folder))
    .filter((name) => name.endsWith(".ndjson"))
    .flatMap((name) => readSharedLines(`${folder}/${name}`)),
);

onEachEngine("the shared cases", (bed) => {
  test.skipIf(!hasSharedData)("are there to be tried", () => {
    expect(cases).not.toEqual([]);
  });

  for (const { id, settings, documents, then = [], search, expect: wanted } of cases) {
    test(id, async () => {
      const index = await bed.indexOf(documents, settings);
      for (const write of then) await bed.engine.write([{ index: index.name, ...write }]);
      const facets = Object.keys(wanted.facets ?? {});
      const aggregations = facets.map((field) => ({ type: "facet", field }));
      const result = await index.search({ ...search, aggregations, options: { match: "ALL" } });
      const ids = idsOf(result);
      const marked = result.hits.find(({ document }) => document.id === wanted.highlight?.id);
      expect({
        ids,
        first: ids[0],
        total: result.total,
        includes: wanted.includes?.filter((one: string) => ids.includes(one)),
        excludes: wanted.excludes?.filter((one: string) => !ids.includes(one)),
        highlight: { ...wanted.highlight, html: marked?.highlight(wanted.highlight.field) },
        facets: Object.fromEntries(
          facets.map((field, n) => [field, Object.fromEntries(countsOf(result.aggregations[n]))]),
        ),
      }).toMatchObject(wanted);
    });
  }
});
