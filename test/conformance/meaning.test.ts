import { afterAll, afterEach, expect, test } from "vitest";
import { embedded, embeddingService, toyVector } from "../support/embedding-service.ts";
import { countsOf, idsOf, onEachEngine } from "./engines.ts";

const service = await embeddingService();
afterAll(service.close);
afterEach(() => {
  service.intercept = undefined;
});

const SHOP = [
  { id: "mount", name: "Automobile handset cradle", brand: "Acme", price: 20 },
  { id: "vent", name: "Vehicle vent cradle", brand: "Bolt", price: 15 },
  { id: "wallet", name: "Leather wallet with phone pocket", brand: "Acme", price: 30 },
  { id: "food", name: "Kitten food", brand: "Bolt", price: 5 },
  { id: "lamp", name: "Desk lantern DX4820", brand: "Acme", price: 25 },
];
const WISH = "something to hold my phone in the car";
const ON = { embedding: { model: "toy", fields: ["name"] } };
const BROUGHT = { embedding: { vectorField: "vector" } };

const cosine = (a, b) => a.reduce((sum, x, n) => sum + x * b[n], 0) / Math.hypot(...a) / Math.hypot(...b);

onEachEngine(
  "search by meaning",
  (bed) => {
    async function shop(documents = SHOP, settings = ON) {
      const index = await bed.indexOf(documents, settings);
      await embedded(bed.engine, index.name);
      return index;
    }

    test("a description finds what has none of its words, and the total and facets count it", async () => {
      const index = await shop();
      expect(await index.ranked({ query: WISH, options: { semantic: 0 } })).toEqual(["wallet"]);
      const result = await index.search({ query: WISH, aggregations: [{ type: "facet", field: "brand" }] });
      expect(idsOf(result)[0]).toBe("mount");
      expect(idsOf(result).sort()).toEqual(["mount", "vent", "wallet"]);
      expect(result.total).toBe(3);
      expect(countsOf(result.aggregations[0])).toEqual([
        ["Acme", 2],
        ["Bolt", 1],
      ]);
      const [first] = result.hits;
      expect(first.similarity).toBeCloseTo(cosine(toyVector(WISH), toyVector(SHOP[0].name)), 3);
      expect(first.missingWords).toContain("phone");
      const status = await bed.engine.embeddingStatus(index.name);
      expect(status).toEqual({ model: "toy", dimensions: 256, embedded: 5, pending: 0, error: undefined });
    });

    test("meaning alone ranks by similarity, and words alone give none", async () => {
      const index = await shop(SHOP.map((item, n) => ({ ...item, popularity: 10 ** n })));
      const { hits } = await index.search({ query: WISH, options: { semantic: 1 } });
      const similarities = hits.map(({ similarity }) => similarity);
      expect(similarities).toHaveLength(5);
      expect(similarities).toEqual(similarities.toSorted((a, b) => b - a));
      expect(hits.find(({ document }) => document.id === "wallet").highlight("name")).toContain("<mark>phone");
      expect((await index.search({ query: "phone", options: { semantic: 0 } })).hits[0].similarity).toBeUndefined();
    });

    test("phrases, exclusions and fields still bind, and nonsense finds nothing", async () => {
      const index = await shop();
      expect(await index.found(`${WISH} -automobile`)).toEqual(["vent", "wallet"]);
      expect(await index.found(`${WISH} "vent cradle"`)).toEqual(["vent"]);
      expect(await index.found(`${WISH} brand:bolt`)).not.toContain("mount");
      expect(await index.found({ query: "feline", options: { fields: [{ name: "name" }] } })).toEqual([]);
      expect(await index.found("feline")).toEqual(["food"]);
      expect(await index.found("?!")).toEqual(await index.found({ query: "?!", options: { semantic: 0 } }));
      for (const semantic of [undefined, 1])
        expect(await index.found({ query: "qzxvk wjfpl", options: { semantic } })).toEqual([]);
    });

    test("a title, a code and a half-typed word come first", async () => {
      const index = await shop([
        ...SHOP,
        { id: "same", name: "Car phone mount" },
        { id: "code", name: "Light DX4821" },
      ]);
      expect((await index.ranked("automobile handset cradle"))[0]).toBe("mount");
      expect((await index.ranked("car phone mount"))[0]).toBe("same");
      expect((await index.ranked("dx4820"))[0]).toBe("lamp");
      expect(await index.ranked("leath")).toEqual(["wallet"]);
    });

    test("a whole title stays before one that is nearer in meaning", async () => {
      const films = [
        { title: "The Kitten", text: "Feline" },
        { title: "Kitten", text: "Taxes, invoices and a desk" },
      ];
      const { hits } = await (await shop(films, { embedding: { model: "toy" } })).search("kitten");
      expect(idsOf({ hits })).toEqual(["2", "1"]);
      expect(hits[0].similarity).toBeLessThan(hits[1].similarity);
    });

    test("a filter and a scope apply before the nearest are chosen", async () => {
      const crowd = Array.from({ length: 12 }, (_, n) => ({
        id: `${n}`,
        name: "Automobile handset cradle",
        brand: "Acme",
      }));
      const index = await shop([...crowd, SHOP[1]], { embedding: { ...ON.embedding, maxHits: 5 } });
      const filter = { field: "brand", eq: "Bolt" };
      expect((await index.search(WISH)).total).toBe(5);
      expect(await index.found({ query: WISH, filter })).toEqual(["vent"]);
      expect(idsOf(await bed.engine.within({ filter }).search({ index: index.name, query: WISH }))).toEqual(["vent"]);
      const result = await index.search({
        query: WISH,
        filter,
        aggregations: [{ type: "facet", field: "brand", multiSelect: true }],
      });
      expect(result.total).toBe(1);
      expect(countsOf(result.aggregations[0])).toEqual([
        ["Acme", 5],
        ["Bolt", 1],
      ]);
    });

    test("cursors walk the blend, and an explanation adds up to the score", async () => {
      const index = await shop();
      const whole = await index.search({ query: WISH, include: { explanation: true } });
      const walked = [];
      for (let after: string | undefined, more = true; more; ) {
        const page = await index.search({ query: WISH, limit: 1, after });
        walked.push(...idsOf(page));
        [after, more] = [page.pageInfo.endCursor, page.pageInfo.hasNextPage];
      }
      expect(walked).toEqual(idsOf(whole));
      const { score, parts } = whole.hits[0].explanation;
      expect(parts.find(({ name }) => name === "meaning").value).toBeGreaterThan(0);
      expect(parts.reduce((sum, { value }) => sum + value, 0)).toBeCloseTo(score, 5);
      const after = whole.pageInfo.endCursor;
      await expect(index.search({ query: WISH, after, options: { semantic: 1 } })).rejects.toThrow(/cursor/);
    });

    test("similar documents are found by meaning", async () => {
      const index = await shop(SHOP.map(({ id, name }) => ({ id, name })));
      const [hits] = await bed.engine.moreLike([{ index: index.name, ids: ["mount"], limit: 1 }]);
      expect(idsOf({ hits })).toEqual(["vent"]);
      expect(hits[0].similarity).toBeGreaterThan(0.5);
    });

    test("chunks are embedded one by one", async () => {
      const parts = [{ text: "Taxes and invoices" }, { text: "Feeding a kitten" }, { text: "Walking a puppy" }];
      const index = await shop(
        [
          { id: "book", parts },
          { id: "other", parts: parts.slice(0, 1) },
        ],
        {
          chunking: { field: "parts" },
          embedding: { model: "toy" },
        },
      );
      const { hits } = await index.search("canine");
      expect(idsOf({ hits })).toEqual(["book"]);
      expect(hits[0].passages()[0].text).toBe("Walking a puppy");
      expect(hits[0].snippet()).toBe("Walking a puppy");
      const perChunk = await index.search({ query: "feline canine", options: { perChunk: true } });
      expect(perChunk.hits.map((hit) => hit.passages()[0].text).sort()).toEqual([
        "Feeding a kitten",
        "Walking a puppy",
      ]);
    });

    test("a change of price, a rebuild and a replacing import embed nothing again, and lose no vector meanwhile", async () => {
      const index = await shop(SHOP.map((item) => ({ ...item, name: `${item.name} kept` })));
      await index.search(WISH);
      const before = service.texts.length;
      const stillFound = async () => {
        expect((await index.ranked(WISH))[0]).toBe("mount");
        expect((await bed.engine.embeddingStatus(index.name)).pending).toBe(0);
      };
      await index.patch({ id: "mount", price: 18 });
      await stillFound();
      await bed.engine.updateIndex(index.name, { analyzer: { stemming: false } });
      await stillFound();
      const documents = [SHOP.map((item) => ({ data: { ...item, name: `${item.name} kept`, price: 1 } }))];
      await bed.engine.importDocuments({ index: index.name, replace: true, documents });
      await stillFound();
      await bed.engine.updateIndex(index.name, { fields: [{ name: "brand", weight: 2 }] });
      await embedded(bed.engine, index.name);
      await stillFound();
      expect(service.texts.slice(before)).toEqual([]);
    });

    test("the old model serves until the new one has embedded everything", async () => {
      const index = await shop();
      let release = () => {};
      const held = new Promise((resolve) => {
        release = resolve;
      });
      service.intercept = ({ model }) => (model === "wide" ? held : undefined);
      await bed.engine.updateIndex(index.name, { embedding: { model: "wide" } });
      await index.patch({ id: "food", price: 6 });
      expect(await bed.engine.embeddingStatus(index.name)).toMatchObject({ model: "wide", pending: 5 });
      const similarity = async () => (await index.search("feline")).hits[0].similarity;
      const expected = (model) => cosine(toyVector("feline", model), toyVector("Kitten food", model));
      expect(await similarity()).toBeCloseTo(expected("toy"), 3);
      release();
      expect(await embedded(bed.engine, index.name)).toMatchObject({ dimensions: 320, embedded: 5 });
      expect(await similarity()).toBeCloseTo(expected("wide"), 3);
    });

    test("while the model is down, writes and searches by words go on, and vectors follow when it is back", async () => {
      const index = await shop(SHOP, { embedding: { model: "flaky", fields: ["name"] } });
      service.intercept = () => ({ status: 401, body: "Bad key" });
      await index.upsert({ id: "bed", name: "Puppy bed" });
      const result = await index.search("bed");
      expect(idsOf(result)).toEqual(["bed"]);
      expect(result.warnings).toEqual([expect.stringContaining("by words alone")]);
      await expect
        .poll(() => bed.engine.embeddingStatus(index.name))
        .toMatchObject({ pending: 1, error: expect.stringContaining("401") });
      service.intercept = undefined;
      await embedded(bed.engine, index.name);
      await expect.poll(() => index.found("canine")).toEqual(["bed"]);
      expect((await bed.engine.embeddingStatus(index.name)).error).toBeUndefined();
    });

    test("a text that the service refuses holds up no other, and is named", async () => {
      service.intercept = ({ input }) => input.some((text) => text.includes("#")) && { status: 400, body: "No" };
      const index = await shop([{ id: "bad", name: "########" }, { id: "blank" }, { id: "good", name: "Puppy lead" }]);
      const status = await bed.engine.embeddingStatus(index.name);
      expect(status).toMatchObject({ embedded: 1, pending: 0, error: expect.stringContaining('"bad"') });
    });

    test("vectors that documents bring are searchable on return", async () => {
      const points = { east: [1, 0, 0], north: [0, 2, 0], between: [3, 3, 0], west: [-1, 0.1, 0] };
      const documents = Object.entries(points).map(([id, vector]) => ({ id, name: id, vector }));
      const index = await bed.indexOf([...documents, { id: "nowhere", name: "nowhere" }], BROUGHT);
      const { hits } = await index.search({ options: { vector: [5, 1, 0] } });
      expect(idsOf({ hits })).toEqual(["east", "between", "north", "west"]);
      for (const { document, similarity } of hits)
        expect(similarity).toBeCloseTo(cosine(points[document.id], [5, 1, 0]), 3);
      expect((await index.ranked({ query: "north", options: { vector: [5, 1, 0] } }))[0]).toBe("north");
      expect(await index.ranked("north")).toEqual(["north"]);
      expect(await index.passing({ field: "vector", exists: false })).toEqual(["nowhere"]);
      expect((await index.info()).fields).toContainEqual(expect.objectContaining({ name: "vector", type: "VECTOR" }));
    });

    test("vectors that were there before the setting are found too", async () => {
      const index = await bed.indexOf([{ vector: [1, 0.5] }, { vector: [0, 1] }, { vector: "none" }]);
      await bed.engine.updateIndex(index.name, BROUGHT);
      expect(await embedded(bed.engine, index.name)).toMatchObject({ dimensions: 2, embedded: 2 });
      expect(await index.ranked({ options: { vector: [0, 1] } })).toEqual(["2", "1"]);
    });

    test("a bad vector is an error that names its document, and nothing is written", async () => {
      const index = await bed.indexOf([], BROUGHT);
      const good = { id: "good", vector: [1, 2, 3] };
      await expect(index.upsert(good, { id: "short", vector: [1, 2] })).rejects.toThrow(/"short".*2 numbers.*have 3/);
      await expect(index.upsert(good, { id: "text", vector: [1, "2", 3] })).rejects.toThrow(/"text".*item 2/);
      await expect(index.upsert({ id: "hole", vector: [1, null, 3] })).rejects.toThrow(/"hole".*not a number/);
      await expect(index.upsert({ id: "word", vector: "north" })).rejects.toThrow(/"word".*not a list/);
      expect(await index.found()).toEqual([]);
      await index.upsert(good);
      await expect(index.patch({ id: "good", vector: [1] })).rejects.toThrow(/"good".*1 numbers/);
      const documents = [[{ data: { id: "long", vector: [1, 2, 3, 4] } }]];
      await expect(bed.engine.importDocuments({ index: index.name, documents })).rejects.toThrow(/"long"/);
      await bed.engine.importDocuments({ index: index.name, documents, replace: true, retype: true });
      expect(await index.ranked({ options: { vector: [1, 1, 1, 1] } })).toEqual(["long"]);
    });

    test("options that cannot be met are refused", async () => {
      const index = await bed.indexOf([{ vector: [1, 2, 3] }], BROUGHT);
      const refusal = (options, on = index) => expect(on.search({ query: "a", options })).rejects;
      await refusal({ vector: [1, 2] }).toThrow(/2 numbers.*have 3/);
      await refusal({ vector: [0, 0, 0] }).toThrow(/all zeros/);
      await refusal({ semantic: 1.5 }).toThrow(/from 0 to 1/);
      await refusal({ semantic: 1 }, await bed.indexOf([{ name: "a" }])).toThrow(/has no embeddings/);
    });
  },
  async () => ({ embedding: { url: service.url } }),
);
