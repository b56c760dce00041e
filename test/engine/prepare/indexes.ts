import { expect } from "vitest";
import { DEFAULT_LIMITS } from "../../../src/core/limits.ts";
import { Analyzers } from "../../../src/engine/analyzers.ts";
import { FieldCatalog } from "../../../src/engine/fields/catalog.ts";
import { describeFields } from "../../../src/engine/fields/stored-field.ts";
import { fieldValues } from "../../../src/engine/fields/values.ts";
import { prepareSearch } from "../../../src/engine/prepare/search.ts";
import { DEFAULT_SETTINGS } from "../../../src/engine/settings.ts";
import { applySettings } from "../../../src/engine/settings-input.ts";

/** What the catalog knows of an index that holds these documents. */
export function indexInfo(name, documents, input = {}, aliases = []) {
  const settings = applySettings(DEFAULT_SETTINGS, input);
  const catalog = new FieldCatalog([], settings, DEFAULT_LIMITS);
  for (const document of documents) catalog.observe(fieldValues(document, settings), "1");
  return { id: name, name, aliases, settings, fields: describeFields(catalog.finish().fields, settings) };
}

const shoe = {
  title: "Trail shoe",
  maker: { name: "Acme", town: "Leeds" },
  price: 80,
  cost: 30,
  addedAt: "2030-01-01",
  location: { lat: 1, lng: 2 },
};

export const INDEXES = [
  indexInfo("shop-a", [shoe], { fields: [{ name: "cost", returned: false }] }, ["shop"]),
  indexInfo("shop-b", [{ title: "Hut", beds: 2 }]),
  indexInfo("blank", []),
];

export function prepare(request, { indexes = INDEXES, scopes = [] } = {}) {
  return prepareSearch({ index: "shop", ...request }, indexes, scopes, DEFAULT_LIMITS, new Analyzers());
}

export const refusal = (code, words) => expect.objectContaining({ code, message: expect.stringContaining(words) });
