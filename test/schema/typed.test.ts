import { buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { expect, test } from "vitest";
import type { Json } from "../../src/core/json.ts";
import { callsOf, testApi, type Untyped } from "../support/api.ts";
import { FILMS } from "../support/films.ts";
import { refusal } from "../support/refusal.ts";

const BERLIN = { lat: 52.5, lng: 13.4 };

test("typed and generic searches give the same answers", async () => {
  const api = await testApi();
  await api.fill("films", FILMS);
  const both = `query ($query: String, $where: FilmsWhere, $orderBy: [FilmsOrderBy!], $filter: Filter, $sort: [Sort!]) {
    typed: searchFilms(query: $query, where: $where, orderBy: $orderBy) {
      total pageInfo { hasNextPage }
      hits { documentId score snippet distance document { data: _data } }
      facets { genres(multiSelect: true) { values { value count } } }
    }
    generic: search(index: "films", query: $query, filter: $filter, sort: $sort) {
      total pageInfo { hasNextPage }
      hits { documentId score snippet distance document { data } }
      genres: facet(field: "genres", multiSelect: true) { values { value count } }
    }
  }`;
  const near = { ...BERLIN, radius: 50, unit: "KILOMETERS" };
  const cases: [ids: string, variables: object][] = [
    [
      "1245",
      { where: { not: { title: { startsWith: "Met" } } }, filter: { not: { field: "title", startsWith: "Met" } } },
    ],
    ["12", { query: "space creature", where: {}, filter: {} }],
    ["12345", { where: { year: { eq: null }, title: null, not: { year: {} } } }],
    ["", { where: { or: [] }, filter: { or: [] } }],
    ["5", { where: { year: { exists: false } }, filter: { field: "year", exists: false } }],
    [
      "4",
      {
        where: { genres: { in: ["Horror"] }, color: { eq: false } },
        filter: {
          and: [
            { field: "genres", in: ["Horror"] },
            { field: "color", eq: false },
          ],
        },
      },
    ],
    [
      "124",
      {
        where: { or: [{ cast: { role: { eq: "Ripley" } } }, { released: { lt: "1925-01-01" } }] },
        filter: {
          or: [
            { field: "cast.role", eq: "Ripley" },
            { field: "released", lt: "1925-01-01" },
          ],
        },
      },
    ],
    [
      "34",
      {
        where: { studio: { place: { near } } },
        filter: { near },
        orderBy: [{ _distanceFrom: BERLIN }],
        sort: [{ distanceFrom: BERLIN }],
      },
    ],
    [
      "124",
      {
        query: "creature",
        where: { _filter: { field: "year", gt: 0 } },
        orderBy: [{ studio: { name: "DESC" } }, { year: "DESC" }, { _score: "ASC" }],
        sort: [
          { field: "studio.name", direction: "DESC" },
          { field: "year", direction: "DESC" },
        ],
      },
    ],
  ];

  for (const [ids, variables] of cases) {
    const { typed, generic } = await api.run(both, variables);
    const { facets, ...page } = typed;
    expect({ ...page, ...facets }).toEqual(generic);
    expect(typed.hits.map((hit: Untyped) => hit.documentId).sort()).toEqual([...ids]);
  }
  expect(await api.failure(both, { orderBy: [{ year: "ASC", title: "ASC" }] })).toEqual(refusal("BAD_USER_INPUT"));
});

test("typed facets, however nested, are one engine search", async () => {
  const api = await testApi();
  await api.fill("films", FILMS);
  const { searchFilms } = await api.run(`{
    searchFilms(where: { year: { gt: 1950 } }) {
      hits { document { title } }
      facets {
        studio { name { values { value } } }
        year(multiSelect: true, order: VALUE) { ...Years mine: stats(multiSelect: false) { min } }
        released { ranges(ranges: { label: "eighties", from: "1980-01-01" }) { label count } }
        _field(field: "color") { totalValues }
      }
    }
  }
  fragment Years on NumberFacet { stats { min } values(limit: 1) { value } ranges(ranges: { to: 1950 }) { count } }`);

  expect(searchFilms.facets).toEqual({
    studio: { name: { values: [{ value: "Fox" }] } },
    year: { stats: { min: 1922 }, values: [{ value: "1922" }], ranges: [{ count: 2 }], mine: { min: 1979 } },
    released: { ranges: [{ label: "eighties", count: 1 }] },
    _field: { totalValues: 1 },
  });
  expect(callsOf(api, "search")).toHaveLength(1);
});

test("documents and highlights have the shape of the data", async () => {
  const api = await testApi();
  await api.fill("films", FILMS);
  const { searchFilms, getFilms } = await api.run(`{
    searchFilms(query: "brigitte city") {
      hits {
        document { id title year genres color released studio { name place { lat lng } } cast { role } }
        highlights(markup: { pre: "[", post: "]" }) { title plot short: plot(length: 12) cast { name } }
      }
    }
    getFilms(id: 5) { title year cast { role } _data(fields: "title") }
  }`);
  const { title, year, genres, color, released, studio } = FILMS[2];
  expect(searchFilms.hits).toEqual([
    {
      document: { id: "3", title, year, genres, color, released, studio, cast: [{ role: "Maria" }] },
      highlights: {
        title: "Metropolis",
        plot: "Workers &amp; machines &lt;b&gt;below&lt;/b&gt; a [city].",
        short: expect.not.stringContaining("Workers"),
        cast: { name: ["[Brigitte] Helm"] },
      },
    },
  ]);
  expect(getFilms).toEqual({ title: "Untitled", year: null, cast: null, _data: { title: "Untitled" } });
});

test("a later value is converted when nothing is lost, and is null otherwise", async () => {
  const api = await testApi();
  const first = { n: 1, s: "a", b: true, d: "2024-01-01", list: [1], parts: [{ x: 1 }], part: { x: 1 } };
  const fitting = {
    n: "12",
    s: 12,
    b: "false",
    d: "2024-01-01T10:00:00+02:00",
    list: "3",
    parts: { x: 2 },
    part: { x: "2" },
  };
  const lossy = { n: "007", s: ["a"], b: 1, d: "soon", list: [1, "x"], parts: [{ x: 1 }, 2], part: "flat" };
  await api.fill("things", [first]);
  await api.engine.write([
    {
      index: "things",
      upsert: [
        { id: "2", ...fitting },
        { id: "3", ...lossy },
      ],
    },
  ]);

  const read = async (id: string) =>
    (await api.run(`{ getThings(id: "${id}") { n s b d list parts { x } part { x } _data } }`)).getThings;
  expect(await read("2")).toEqual({
    ...{ n: 12, s: "12", b: false, d: fitting.d, list: [3], parts: [{ x: 2 }], part: { x: 2 } },
    _data: { id: "2", ...fitting },
  });
  expect(await read("3")).toEqual({
    ...{ n: null, s: null, b: null, d: null, list: null, parts: null, part: null },
    _data: { id: "3", ...lossy },
  });
});

test("places come as numbers however they were written, and a JSON field whole", async () => {
  const api = await testApi();
  const places: Json[] = [
    [1, 2],
    "1,2",
    { type: "Point", coordinates: [2, 1] },
    { north: 2, south: 0, west: 170, east: -150 },
  ];
  await api.fill(
    "sites",
    places.map((at) => ({ at, extra: [{ any: ["thing"] }] })),
    {
      fields: [
        { name: "at", type: "GEO" },
        { name: "extra", type: "JSON" },
      ],
    },
  );
  const { searchSites } = await api.run(
    `{ searchSites(orderBy: { id: ASC }) { hits { document { at { lat lng north } extra } } } }`,
  );
  const documents = searchSites.hits.map((hit: Untyped) => hit.document);
  expect(documents.map(({ at }: Untyped) => at)).toEqual([
    ...Array(3).fill({ lat: 1, lng: 2, north: 1 }),
    { lat: 1, lng: -170, north: 2 },
  ]);
  expect(documents[0].extra).toEqual([{ any: ["thing"] }]);
});

test("a field that is not returned is offered only for filtering", async () => {
  const api = await testApi();
  await api.fill("films", FILMS, {
    fields: [
      { name: "plot", returned: false },
      { name: "cast", returned: false },
    ],
  });
  const having = async (field: string): Promise<string[]> => {
    const { __schema } = await api.run(`{ __schema { types { name fields { name } inputFields { name } } } }`);
    return __schema.types
      .filter((type: Untyped) => (type.fields ?? type.inputFields)?.some(({ name }: Untyped) => name === field))
      .map((type: Untyped) => type.name)
      .sort();
  };
  expect(await having("plot")).toEqual(["FilmsWhere"]);
  expect(await having("cast")).toEqual(["FilmsWhere"]);
  expect(validateSchema(buildClientSchema(await api.run(getIntrospectionQuery())))).toEqual([]);
  expect(await api.run(`{ __typename searchFilms(orderBy: { plot: ASC }) @skip(if: true) { total } }`)).toEqual({
    __typename: "Query",
  });
  expect(await having("genres")).toEqual([
    "FilmsDocument",
    "FilmsFacets",
    "FilmsHighlights",
    "FilmsOrderBy",
    "FilmsWhere",
  ]);
});

test("only what a client's cache may merge is called `id`", async () => {
  const api = await testApi();
  await api.fill("orders", [{ id: "own", sku: "A1", lines: [{ id: "x" }] }], { idField: "sku" });
  await api.fill("notes", [{ id: "n1" }]);
  expect(
    await api.run(`{
      getOrders(id: "A1") { id id_ lines { id _ownId } }
      searchNotes { hits { highlights { _ownId } } facets { _ownId { totalValues } } }
    }`),
  ).toEqual({
    getOrders: { id: "A1", id_: "own", lines: [{ id: "x", _ownId: "x" }] },
    searchNotes: { hits: [{ highlights: { _ownId: "n1" } }], facets: { _ownId: { totalValues: 1 } } },
  });

  const { __schema } = await api.run(`{ __schema { types { name fields { name } } } }`);
  const keyed = __schema.types.filter((type: Untyped) => type.fields?.some(({ name }: Untyped) => /^_?id$/.test(name)));
  expect(keyed.map((type: Untyped) => type.name).sort()).toEqual([
    "Index",
    "Key",
    "NotesDocument",
    "OrdersDocument",
    "Orders_LinesDocument",
    // It reads back what `PinInput` sets, so the manual tells caches not to merge it.
    "Pin",
  ]);
});

test("fields named like an object's own members, or unspellably, work in variables too", async () => {
  const api = await testApi();
  await api.fill("grand-prix", [
    { constructor: "Lotus", toString: 1, "Race Date": "1970-09-06", and: true },
    { and: false },
  ]);
  const query = `query ($where: GrandPrixWhere, $orderBy: [GrandPrixOrderBy!]) {
    searchGrandPrix(where: $where, orderBy: $orderBy) { hits { document { constructor toString Race_Date and_ } } }
  }`;
  const found = async (variables: object): Promise<string> =>
    JSON.stringify((await api.run(query, variables)).searchGrandPrix.hits);
  expect(await found({ where: { constructor: { eq: "Lotus" } }, orderBy: { and_: "ASC" } })).toBe(
    '[{"document":{"constructor":"Lotus","toString":1,"Race_Date":"1970-09-06","and_":true}}]',
  );
  expect(await found({ where: { and_: { eq: false } } })).toBe(
    '[{"document":{"constructor":null,"toString":null,"Race_Date":null,"and_":false}}]',
  );
});

test("an empty index has types, which grow with its data, and an alias has its own", async () => {
  const api = await testApi();
  await api.engine.createIndex("blog-posts");
  const early = `{ searchBlogPosts(where: {}, orderBy: { _score: DESC }) { total hits { document { id } highlights { _field(field: "title") } } } }`;
  expect(await api.run(early)).toEqual({ searchBlogPosts: { total: 0, hits: [] } });

  await api.engine.write([{ index: "blog-posts", upsert: [{ id: "1", title: "Hello" }] }]);
  await api.engine.setAlias("2024", "blog-posts");
  expect((await api.run(early)).searchBlogPosts.hits).toEqual([
    { document: { id: "1" }, highlights: { _field: "Hello" } },
  ]);
  expect(await api.run(`{ getIndex2024(id: 1) { __typename title } }`)).toEqual({
    getIndex2024: { __typename: "Index2024Document", title: "Hello" },
  });
});

test("a field that is only stored is in the typed document alone, and a dropped one nowhere", async () => {
  const api = await testApi();
  await api.fill("lamps", [{ raw: { a: [1] }, prcie: 3 }], { fields: [{ name: "raw", indexed: false }] });
  const { dropFields } = await api.run(
    'mutation { dropFields(index: "lamps", fields: ["prcie"]) { fields { name indexed } } }',
  );
  expect(dropFields.fields).toEqual([
    { name: "raw", indexed: false },
    { name: "id", indexed: true },
  ]);
  expect((await api.run("{ getLamps(id: 1) { raw _data } }")).getLamps).toEqual({
    raw: { a: [1] },
    _data: { id: "1", raw: { a: [1] }, prcie: 3 },
  });
  for (const query of ["{ getLamps(id: 1) { prcie } }", '{ searchLamps(where: { raw: { eq: "a" } }) { total } }']) {
    expect(await api.failure(query)).toMatchObject({ message: expect.stringMatching(/"(prcie|raw)"/) });
  }
});
