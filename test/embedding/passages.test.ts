import { expect, test } from "vitest";
import { passagesOf } from "../../src/embedding/passages.ts";
import { DEFAULT_SETTINGS } from "../../src/engine/settings.ts";
import { applySettings } from "../../src/engine/settings-input.ts";

const texts = (document, input = {}) =>
  passagesOf(document, applySettings(DEFAULT_SETTINGS, input)).map(({ content }) => content);

const LAMP = {
  id: "a-1",
  description: "A long arm.",
  brand: "Acme",
  price: 25,
  stock: "12",
  was: "$29.99",
  added: "2024-05-31",
  image: "lamp.png",
  page: "https://example.com/lamp",
  name: "Desk lamp",
};

test("the text is the prose, heaviest field first, whatever the order of the keys", () => {
  expect(texts(LAMP)).toEqual(["Desk lamp\nAcme\nA long arm."]);
  expect(texts(Object.fromEntries(Object.entries(LAMP).reverse()))).toEqual(texts(LAMP));
  expect(texts({ id: "1", title: "1917" })).toEqual(["1917"]);
  expect(texts({ id: "1", price: 3 })).toEqual([]);
});

test("settings choose the fields, and markup is left out", () => {
  expect(texts(LAMP, { embedding: { fields: ["description", "price"] } })).toEqual(["A long arm.\n25"]);
  expect(texts(LAMP, { fields: [{ name: "brand", searchable: false }] })).toEqual(["Desk lamp\nA long arm."]);
  expect(texts({ body: "<p>Tea &amp; cake</p>" }, { fields: [{ name: "body", html: true }] })).toEqual(["Tea & cake"]);
});

test("each chunk is a passage that starts with the title", () => {
  const book = { title: "Pets", parts: ["Cats purr.", "Dogs bark."] };
  expect(texts(book, { chunking: { field: "parts" } })).toEqual(["Pets\nCats purr.", "Pets\nDogs bark."]);
});
