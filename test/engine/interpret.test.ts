import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../../src/core/limits.ts";
import { Analyzers } from "../../src/engine/analyzers.ts";
import { interpret } from "../../src/engine/interpret.ts";
import { parseQuery } from "../../src/query/syntax/parse.ts";
import { indexWith } from "../support/text-index.ts";

const DOCUMENT = { title: "x", author: { name: "x", code: "x" } };

function clauseOf(query, settings = {}) {
  const index = indexWith(settings, DOCUMENT);
  const fields = ["title", "author", "author.name"];
  const { tree } = parseQuery(query, { syntax: "SEARCH_BOX", fields, limits: DEFAULT_LIMITS });
  const target = { index, tree, prefix: true, typos: index.settings.typos, language: undefined };
  return interpret(target, new Analyzers().of(index.settings), ["en"]);
}

function show(clause) {
  if (clause.type === "word") return clause.terms.join("") + (clause.prefix ? "*" : "") + (clause.optional ? "?" : "");
  if (clause.type === "phrase")
    return `${clause.atStart ? "^" : ""}"${clause.terms.join(" ")}"${clause.prefix ? "*" : ""}`;
  if (clause.type === "not") return `-${show(clause.clause)}`;
  return `${clause.type}(${(clause.clauses ?? clause.phrases).map(show).join(" ")})`;
}

function wordsOf(query, settings = {}) {
  const clause = clauseOf(query, settings);
  return clause.clauses ?? [clause];
}

const alternatives = ({ alternatives }, kind) =>
  alternatives.filter((each) => each.kind === kind).map(({ terms, prefix }) => terms.join(" ") + (prefix ? "*" : ""));

test.each([
  ["Red shoes", "words(red shoes*)"],
  ["red shoes ", "words(red shoes)"],
  ["", "and()"],
  ["?! ...", "or()"],
  ["red & blue ", "words(red blue)"],
  ["Spider-Man ", "words(spider man)"],
  ["c++ C# .NET 2.5 1,000 ", "words(c++ c# .net 2.5 1000)"],
  ['"c++ 2.5 Jo\'s"', '"c++ 2 5 jos"'],
  ["lord of the rings ", "words(lord of? the? rings)"],
  ["the who ", "words(the who)"],
  ["the -who", "words(the -who)"],
  ["the* who band ", "words(the* who? band)"],
  ["title:the band ", "words(the band)"],
  ["the|a band ", "words(or(the a) band)"],
  ["add-on state-of-the-art ", "words(add on state of? the? art)"],
  ["films -spider-man -c++", 'words(films -"spider man" -c++)'],
  ["^star*", '^"star"*'],
  ["NEAR(salt sea-bass, 3)", 'near("salt" "sea bass")'],
  ["公园散步 ", "words(公园 散步)"],
  ["東京の天気 ", "words(東京 の? 天気)"],
  ["도서관 공부 ", "words(도서관 공부)"],
])("%j means %s", (query, meaning) => expect(show(clauseOf(query))).toBe(meaning));

test("an exclusion is exact", () => {
  expect(clauseOf("-chairs").clause).toMatchObject({ loose: false, prefix: false, edits: 0, alternatives: [] });
});

test("a field stands for its searchable leaves", () => {
  expect(clauseOf("author:jo", { fields: [{ name: "author.code", searchable: false }] }).fields).toEqual([
    "author.name",
  ]);
});

describe("other spellings", () => {
  test("each part of a compound is satisfied by the whole", () => {
    expect(wordsOf("Spider-Ma").map((word) => alternatives(word, "EXACT"))).toEqual([["spiderma*"], ["spiderma*"]]);
  });

  test.each([
    ["tea pot", "teapot*"],
    ["8 gb ", "8gb"],
    ["play station 5 ", "playstation5"],
    ["spiderman ", "spider man"],
    ["8gb ", "8 gb"],
    ["2.5mm ", "2 5 mm"],
    ["Jo's ", "jo"],
    ["l'avion ", "avion"],
  ])("%j may be written %j", (query, other) => expect(alternatives(wordsOf(query)[0], "STEM")).toContain(other));

  test.each([
    ["island ", "is land"],
    ["thera", "the ra*"],
    ["2 5 ", "25"],
    ["2.5 ", "2 5"],
  ])("%j is not %j", (query, other) => expect(alternatives(wordsOf(query)[0], "STEM")).not.toContain(other));
});

describe("synonyms", () => {
  const synonyms = [
    { words: ["Couch", "sofa"] },
    { words: ["NYC", "New York City"] },
    { words: ["phone"], to: ["iPhone"] },
    { words: ["wi-fi", "wlan"] },
    { words: ["电脑", "计算机"] },
  ];

  test.each([
    ["sofa", [["couch"]]],
    ["couches", [["couch", "sofa"]]],
    ["nyc", [["new york city"]]],
    ["old new york city", [[], ["nyc"], ["nyc"], ["nyc"]]],
    ["new york ", [[], []]],
    ["new yo", [["nyc"], ["nyc"]]],
    ["so", [[]]],
    ["phone", [["iphone"]]],
    ["iphone", [[]]],
    ["wlan", [["wi fi", "wifi"]]],
    ["电脑", [["计 算 机"]]],
  ])("%j is also %j", (query, others) => {
    expect(wordsOf(query, { synonyms }).map((word) => alternatives(word, "SYNONYM"))).toEqual(others);
  });
});

describe("typos", () => {
  const edits = (query, typos = {}) =>
    wordsOf(query, { typos })
      .map((word) => `${word.edits}${word.editsIfUnknown}`)
      .join(" ");

  test("longer words are forgiven more", () => expect(edits("ox cat frog elephant")).toBe("00 01 11 22"));

  test("numbers, codes, addresses, emoji and Chinese are forgiven none", () => {
    expect(edits("1987 xk4471 anna@mail.example 🌮 公园")).toBe("00 00 00 00 00 00 00");
  });

  test("the settings move the lengths, and except words", () => {
    expect(edits("cat frogs elephant hippopotamus", { oneFrom: 6, twoFrom: 9, threeFrom: 12 })).toBe("00 00 11 33");
    expect(edits("nestle kettle", { except: ["Nestlé"] })).toBe("00 11");
    expect(edits("ox elephant", { algorithm: "BASIC" })).toBe("11 11");
    expect(edits("elephant", { enabled: false })).toBe("00");
  });
});

test("any query can be interpreted, and no word of it is empty", () => {
  const unit = fc.constantFrom(..."ab1 .,-'\"|()+#*^:公の", "😀", "the ", "title:", "NEAR(");
  const property = fc.property(fc.string({ unit, size: "medium" }), (query) => {
    expect(JSON.stringify(clauseOf(query, { analyzer: { minWordLength: 2 } }))).not.toMatch(/"terms":\[(\]|"")/);
  });
  fc.assert(property, { numRuns: 300 });
});
