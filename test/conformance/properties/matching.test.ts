import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { passes, sorted } from "../../support/naive-index.ts";
import { naiveMatches } from "../../support/naive-matching.ts";
import * as shop from "../../support/naive-shop.ts";
import { History, steps } from "./history.ts";

const history = new History();
afterAll(() => history.close());

const mistyped = fc.constantFrom("la", "lam", "kett", "ketle", "coper", "dsek", "lanps", "hoppre", "oka", "zebra");

const request = fc.record({
  words: fc.array(fc.oneof(shop.word, mistyped), { minLength: 1, maxLength: 3 }),
  match: fc.constantFrom("AUTO", "ALL", "ANY", "BEST"),
  always: fc.constantFrom(false, false, true),
  fields: fc.constantFrom(["title"], ["title", "text"]),
  scope: fc.constantFrom(undefined, { field: "sale", eq: true }),
  filter: fc.option(shop.fieldTest, { nil: undefined, freq: 2 }),
  sort: shop.sort,
});

test("after any history, a query finds what the rules of matching say, under any scope, filter and sort", async () => {
  const requests = fc.array(request, { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(steps, requests, async (taken, asked) => {
    const { index, model } = await history.play([...taken, { upsert: [{ id: "misspelt", title: "ketle" }] }]);
    const all = [...model.documents.values()];
    for (const one of asked) {
      const { words, match, always, fields, scope, filter, sort } = one;
      const { matches, relaxed } = naiveMatches(one, all, scope ? model.find([], scope) : all);
      const missing = new Map(matches.map(({ document, missingWords }) => [document, missingWords]));
      const comesLast = (document): number => Number(match === "BEST" && missing.get(document).length > 0);
      const expected = sorted(
        [...missing.keys()].filter((document) => passes(document, filter ?? {})),
        sort,
      )
        .sort((a, b) => comesLast(a) - comesLast(b))
        .map((document) => [document.id, missing.get(document)]);

      const engine = scope ? index.engine.within({ filter: scope }) : index.engine;
      const options = { match, typos: { always }, fields: fields.map((name) => ({ name })) };
      const result = await engine.search({
        index: index.name,
        query: words.join(" "),
        options,
        filter,
        sort,
        limit: 100,
      });
      const hits = result.hits.map(({ document, missingWords }) => [document.id, missingWords]);
      expect([result.total, result.relaxed, hits], JSON.stringify(one)).toEqual([expected.length, relaxed, expected]);
    }
  });
  await fc.assert(property, { numRuns: 10, endOnFailure: true });
});
