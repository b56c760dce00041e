import { assertObjectType, type GraphQLSchema, getIntrospectionQuery, parse, validate, validateSchema } from "graphql";
import { expect, test } from "vitest";
import { Schemas } from "../../schema/schemas.ts";
import { describeFields } from "../../src/engine/fields/catalog.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { DEFAULT_SETTINGS } from "../../src/engine/settings.ts";
import { applySettings } from "../../src/engine/settings-input.ts";

function indexOf(name: string, fields = ["title", "maker.name"], aliases: string[] = []): IndexInfo {
  const settings = applySettings(DEFAULT_SETTINGS, { fields: fields.map((name) => ({ name, type: "STRING" })) });
  const now = new Date();
  return { id: name, name, aliases, createdAt: now, updatedAt: now, settings, fields: describeFields([], settings) };
}

const shops = Array.from({ length: 3_000 }, (_, n) => indexOf(`shop-${n}`, undefined, n === 9 ? ["outlet"] : []));

const searched = (schema: GraphQLSchema): string[] =>
  Object.keys(schema.getQueryType()?.getFields() ?? {}).filter((name) => /^search./.test(name));
const fieldsOf = (schema: GraphQLSchema, type: string): string[] =>
  Object.keys(assertObjectType(schema.getType(type)).getFields());

test("a few indexes share one schema, whatever the operation", () => {
  const [schemas, few] = [new Schemas(), shops.slice(0, 3)];
  expect(schemas.for(few, { query: "{ searchShop1 { total } }" })).toBe(schemas.for(few));
});

test.each([
  ["{ searchShop1 { total } b: pageShop22 { total } }", undefined, ["searchShop1", "searchShop22"]],
  ["subscription { watchOutlet { total } }", undefined, ["searchShop9", "searchOutlet"]],
  ['{ search(index: "shop-1", query: "__schema searchShop2") { total } } # getShop3', undefined, []],
  [
    '{ node(_nodeId: "Shop4Document:7") { ... on Shop5Document { title } } }',
    undefined,
    ["searchShop4", "searchShop5"],
  ],
  ["query ($id: ID!) { node(_nodeId: $id) { __typename } }", { id: "Shop6Document:a:b" }, ["searchShop6"]],
  ['{ __type(name: "Shop7_MakerWhere") { name } }', undefined, ["searchShop7"]],
])("among 3,000 indexes, %s gets a schema of those that it names", (query, variables, expected) => {
  const schema = new Schemas().for(shops, { query, variables });
  expect(searched(schema)).toEqual(expected);
  expect(validate(schema, parse(query))).toEqual([]);
});

test("a new field rebuilds the schemas of its own index, and no other", () => {
  const schemas = new Schemas();
  const of = (indexes: IndexInfo[], n: number) => schemas.for(indexes, { query: `{ searchShop${n} { total } }` });
  const [first, second] = [of(shops, 1), of(shops, 2)];
  const changed = shops.with(1, indexOf("shop-1", ["title", "maker.name", "price"]));

  expect(of(changed, 2)).toBe(second);
  expect(fieldsOf(first, "Shop1Document")).not.toContain("price");
  expect(fieldsOf(of(changed, 1), "Shop1Document")).toContain("price");
});

test("introspection sees every index, and is refused when that would not fit in memory", () => {
  const schemas = new Schemas({ maxBytes: 20 * 1024 * 1024 });
  const some = shops.slice(10, 30);
  expect(searched(schemas.for(some, { query: getIntrospectionQuery() }))).toHaveLength(20);
  expect(searched(schemas.for(some, { query: '{ __type(name: "Query") { fields { name } } }' }))).toHaveLength(20);
  expect(() => schemas.for(shops, { query: getIntrospectionQuery() })).toThrow(/3000 indexes.*confined to fewer/);
});

test("text that does not parse gets a schema, and is left for the parser to refuse", () => {
  expect(searched(new Schemas().for(shops, { query: '{ searchShop1(query: "open' }))).toEqual(["searchShop1"]);
});

const extended = new Schemas({
  extend(builder) {
    builder.objectField("Shop1Document", "title", (t) => t.int({ resolve: () => 1 }));
    builder.objectField("Shop1_MakerDocument", "code", (t) => t.id({ resolve: () => "a" }));
    builder.objectField("Shop3Document", "secret", (t) => t.int({ resolve: () => 1 }));
    builder.queryField("featured", (t) => t.field({ type: ["Shop2Document"], resolve: () => [] }));
    builder.objectRef("Shop4Connection").implement({ fields: (t) => ({ own: t.int({ resolve: () => 1 }) }) });
  },
});

test("an extension finds the types that it names, and its fields take the place of a document's", () => {
  const query = "{ featured { title } }";
  const schema = extended.for(shops, { query });
  expect([...validateSchema(schema), ...validate(schema, parse(query))]).toEqual([]);
  expect(String(assertObjectType(schema.getType("Shop1Document")).getFields().title.type)).toBe("Int!");
  expect(fieldsOf(schema, "Shop1_MakerDocument")).toEqual(["name", "code"]);
});

test("an extension may name an index that the caller cannot see, and an index may not take its types' names", () => {
  const schema = extended.for([shops[0], shops[4]]);
  expect(validateSchema(schema)).toEqual([]);
  expect(searched(schema)).toEqual(["searchShop0"]);
  expect(schema.getType("Shop3Document")).toBeUndefined();
  expect(fieldsOf(schema, "Shop2Document")).toEqual(["_absent"]);
});

test("the subgraph holds an extension's queries and fields, and no entity whose name an index has", () => {
  const referring = { ...shops[1], settings: { ...shops[1].settings, entity: "Shop2Document" } };
  const schema = extended.for([referring, shops[2], indexOf("siftql")], { subgraph: true });
  expect(validateSchema(schema)).toEqual([]);
  expect(fieldsOf(schema, "Query")).toContain("featured");
  expect(fieldsOf(schema, "Shop1_MakerDocument")).toContain("code");
  expect(fieldsOf(schema, "Shop1Hit")).not.toContain("entity");
  expect(fieldsOf(schema, "SiftqlDocument")).toContain("title");
});

test("a faulty extension is refused at once", () => {
  const extend = (builder) => builder.objectField("Nothing", "a", (t) => t.int({ resolve: () => 1 }));
  expect(() => new Schemas({ extend })).toThrow(/Nothing/);
});
