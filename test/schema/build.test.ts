import { existsSync, readFileSync } from "node:fs";
import {
  assertInputObjectType,
  assertObjectType,
  buildSchema as buildFromText,
  findBreakingChanges,
  findDangerousChanges,
  type GraphQLSchema,
  getNamedType,
  isEnumType,
  isInputObjectType,
  isObjectType,
  printSchema,
  validateSchema,
} from "graphql";
import { expect, test } from "vitest";
import { buildSchema } from "../../schema/build.ts";
import { Schemas } from "../../schema/schemas.ts";
import { prefixOfRootField, prefixOfType } from "../../schema/typed/naming.ts";
import { engineWith } from "../support/engine.ts";
import { FILMS } from "../support/films.ts";
import { sharedPath } from "../support/shared-data.ts";

const generic = buildSchema([]);
const CONTRACT = sharedPath("design/api.graphql");

test("schema.graphql is what `npm run schema` prints", () => {
  const printed = readFileSync(new URL("../../schema/schema.graphql", import.meta.url), "utf8");
  expect(printed).toBe(`${printSchema(generic)}\n`);
  expect(validateSchema(generic)).toEqual([]);
});

test.skipIf(!existsSync(CONTRACT))("every name, argument, type and default of the contract is offered", () => {
  const contract = buildFromText(readFileSync(CONTRACT, "utf8"));
  expect(findBreakingChanges(contract, generic)).toEqual([]);
  expect(findDangerousChanges(contract, generic).filter(({ type }) => !type.endsWith("_ADDED"))).toEqual([]);
  expect(signatures(generic)).toEqual(expect.arrayContaining(signatures(contract)));
});

test("every type, field, argument and enum value has a description", async () => {
  const engine = await engineWith("films", FILMS);
  const undescribed = members(buildSchema(await engine.listIndexes())).filter(([, member]) => !member.description);
  expect(undescribed.map(([name]) => name)).toEqual([]);
});

test("IndexSettings mirrors its input, field for field, at every level", () => {
  const shape = (type: unknown): unknown => {
    if (!isObjectType(type) && !isInputObjectType(type)) return String(type);
    const fields = Object.values<{ name: string; type: Parameters<typeof getNamedType>[0] }>(type.getFields());
    return fields.map(({ name, type }) => [name, name === "filter" || shape(getNamedType(type))]);
  };
  expect(shape(assertObjectType(generic.getType("IndexSettings")))).toEqual(
    shape(assertInputObjectType(generic.getType("IndexSettingsInput"))),
  );
});

test("no generic name is one that an index could be given", () => {
  const roots = [generic.getQueryType(), generic.getSubscriptionType()];
  const fields = roots.flatMap((root) => Object.keys(root?.getFields() ?? {}));
  expect(fields.filter(prefixOfRootField)).toEqual([]);
  expect(Object.keys(generic.getTypeMap()).filter(prefixOfType)).toEqual([]);
});

test("a schema is built anew for a new field, alias or index, and for nothing else", async () => {
  const engine = await engineWith("films", FILMS);
  const schemas = new Schemas();
  const seen = new Set<GraphQLSchema>();
  const countAfter = async (change: Promise<unknown>): Promise<number> => {
    await change;
    return seen.add(schemas.for(await engine.listIndexes())).size;
  };

  expect(await countAfter(Promise.resolve())).toBe(1);
  expect(await countAfter(engine.write([{ index: "films", upsert: [{ id: "9", title: "Heat" }] }]))).toBe(1);
  expect(await countAfter(engine.updateIndex("films", { fields: [{ name: "plot", weight: 2 }] }))).toBe(1);
  expect(await countAfter(engine.write([{ index: "films", upsert: [{ id: "9", minutes: 170 }] }]))).toBe(2);
  expect(await countAfter(engine.updateIndex("films", { fields: [{ name: "plot", returned: false }] }))).toBe(3);
  expect(await countAfter(engine.setAlias("movies", "films"))).toBe(4);
  expect(await countAfter(engine.createIndex("books"))).toBe(5);
});

interface Member {
  description?: string | null;
  type?: unknown;
  defaultValue?: unknown;
}

function members(schema: GraphQLSchema): [string, Member][] {
  const found: [string, Member][] = [];
  for (const type of Object.values(schema.getTypeMap()).filter(({ name }) => !name.startsWith("__"))) {
    found.push([type.name, type]);
    if (isEnumType(type)) for (const value of type.getValues()) found.push([`${type.name}.${value.name}`, value]);
    if (!isObjectType(type) && !isInputObjectType(type)) continue;
    for (const field of Object.values(type.getFields())) {
      found.push([`${type.name}.${field.name}`, field]);
      for (const arg of "args" in field ? field.args : []) found.push([`${type.name}.${field.name}(${arg.name})`, arg]);
    }
  }
  return found;
}

function signatures(schema: GraphQLSchema): string[] {
  return members(schema).map(([name, { type, defaultValue }]) => `${name}: ${type} = ${JSON.stringify(defaultValue)}`);
}
