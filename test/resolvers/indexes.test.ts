import { expect, test } from "vitest";
import { graphql } from "../generated/gql.ts";
import { callsOf, testApi } from "../support/api.ts";
import { FILMS } from "../support/films.ts";

test("settings that are read can be written back unchanged", async () => {
  const api = await testApi();
  const create = graphql(`
    mutation CreateIndex($name: String!, $settings: IndexSettingsInput) {
      createIndex(name: $name, settings: $settings) {
        settings {
          idField language languageField stopWords extraStopWords geoField analytics
          fields { name type weight searchable returned keys html infix phonetic typos }
          synonyms { words to }
          typos { enabled algorithm oneFrom twoFrom threeFrom threshold penalty maxVariants minFrequency except }
          analyzer { stemming foldCase foldAccents expandContractions removeNumbers minWordLength maxWordLength keepPatterns }
          chunking { enabled size overlap field }
          boosts { filter field near { lat lng } halfAt weight }
        }
      }
    }
  `);
  const given = {
    fields: [{ name: "title", weight: 5 }],
    synonyms: [{ words: ["tv", "television"] }],
    typos: { oneFrom: 5 },
    boosts: [{ filter: { field: "new", eq: true } }, { near: { lat: 1, lng: 2 }, halfAt: 500 }],
  };
  const { settings } = (await api.run(create, { name: "first", settings: { ...given, language: "French" } }))
    .createIndex;
  expect(settings).toMatchObject({ ...given, idField: "id", language: "fr", stopWords: null, analytics: false });
  expect(await api.run(String(create), { name: "second", settings })).toEqual({ createIndex: { settings } });
});

test("an index is found by its alias, until either is deleted", async () => {
  const api = await testApi();
  await api.fill("films", FILMS);
  const find = graphql(`query FindIndex($name: String!) { index(name: $name) { name aliases } }`);

  await api.run(graphql(`mutation SetAlias { setAlias(alias: "movies", index: "films") { id } }`));
  expect(await api.run(find, { name: "movies" })).toEqual({ index: { name: "films", aliases: ["movies"] } });
  expect(
    await api.run(
      graphql(`
        mutation DeleteBoth {
          optimizeIndex(name: "movies") { documentCount }
          deleteAlias(alias: "movies")
          deleteIndex(name: "films")
          again: deleteIndex(name: "films")
        }
      `),
    ),
  ).toEqual({ optimizeIndex: { documentCount: 5 }, deleteAlias: true, deleteIndex: true, again: false });
  expect(await api.run(find, { name: "movies" })).toEqual({ index: null });
});

test("stats and every field's tokens come from one look at the index", async () => {
  const api = await testApi();
  await api.fill("notes", [{ text: "one two three", constructor: null }]);
  const { indexes } = await api.run(
    graphql(
      `query Sizes { indexes { stats { tokens } fields { name type tokens } analyze(text: "Café") { text terms } } }`,
    ),
  );
  expect(indexes[0].fields).toContainEqual({ name: "text", type: "STRING", tokens: 3 });
  expect(indexes[0].fields).toContainEqual({ name: "constructor", type: "STRING", tokens: 0 });
  expect(indexes[0].analyze).toEqual([{ text: "Café", terms: expect.arrayContaining(["cafe"]) }]);
  expect(callsOf(api, "indexStats")).toHaveLength(1);
});

test("the change log is read page by page, with documents as they are now", async () => {
  const api = await testApi();
  await api.fill("notes", [{ text: "old" }, { text: "doomed" }]);
  await api.engine.write([{ index: "notes", patch: [{ id: "1", text: "new" }] }]);
  await api.engine.write([{ index: "notes", delete: ["2"] }]);
  const page = graphql(`
    query ChangePage($after: String) {
      changes(after: $after, limit: 2) {
        changes { kind ids index { name } documents { value(field: "text") } }
        pageInfo { hasNextPage endCursor }
      }
    }
  `);

  const first = (await api.run(page, {})).changes;
  expect(first.changes[1]).toEqual({
    kind: "DOCUMENTS_UPSERTED",
    ids: ["1", "2"],
    index: { name: "notes" },
    documents: [{ value: "new" }],
  });
  const second = (await api.run(page, { after: first.pageInfo.endCursor })).changes;
  expect(second.changes.map(({ kind }) => kind)).toEqual(["DOCUMENTS_UPSERTED", "DOCUMENTS_DELETED"]);
  expect([first.pageInfo.hasNextPage, second.pageInfo.hasNextPage]).toEqual([true, false]);

  await api.engine.deleteIndex("notes");
  await api.fill("notes", [{ text: "another index" }]);
  expect((await api.run(page, {})).changes.changes[1]).toMatchObject({ index: null, documents: [] });
});

test("an index that chooses AUTO is told from one that has not chosen", async () => {
  const api = await testApi();
  await api.fill("chosen", [], { match: "AUTO" });
  await api.fill("plain", []);
  expect((await api.run("{ indexes { match config settings { match } } }")).indexes).toEqual([
    { match: "AUTO", config: expect.stringContaining("match: AUTO"), settings: { match: "AUTO" } },
    { match: null, config: expect.not.stringContaining("match"), settings: { match: "AUTO" } },
  ]);
});
