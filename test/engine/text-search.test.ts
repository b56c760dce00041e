import { describe, expect, test } from "vitest";
import { shelve } from "./assist/shelf.ts";

const BRACKETS = { pre: "[", post: "]", escape: false };

/** The marked titles that a query finds, best first. */
async function found(query, titles, settings = {}) {
  const { engine, index } = await shelve(titles, settings);
  const { hits } = await engine.search({ index, query, options: { match: "ALL" } });
  return hits.map((hit) => hit.highlight("title", BRACKETS));
}

const unmarked = (text) => text.replace(/[[\]]/g, "");

/** Each row is a query and some titles: it finds those that have marks, and marks them so. */
function finds(rows, settings = {}) {
  test.each(rows)("%s finds %s", async (query, ...titles) => {
    const wanted = titles.filter((title) => title.includes("["));
    expect((await found(query, titles.map(unmarked), settings)).sort()).toEqual(wanted.sort());
  });
}

describe("compounds", () =>
  finds([
    ["spiderman ", "[Spider-Man]", "[Spider] [Man]", "[Spiderman]", "Man and spider"],
    ["spider man ", "[Spider-Man]", "[Spiderman]", "Spider web"],
    ["Spider-Man", "[Spider] [Man]", "[Spiderman]"],
    ["c#", "Learn [C#]", "Learn C", "Learn C++"],
    ["c++ ", "C/[C++] tools", "[C++]17", "Plan C"],
    [".net ", "ASP[.NET] Core", "[.NET] 8", "Fishing net"],
    ["asp.net", "[ASP.NET] Core", "[aspnet]"],
    ["node.js", "[Node.js]", "[NodeJS]", "Node"],
    ["anna@mail.example", "Ask [anna@mail.example]", "Ask anne@mail.example"],
    ["usa ", "Made in the [U.S.A].", "Made in China"],
    ["obrien", "Pat [O’Brien]", "Pat Brown"],
    ["o'brien ", "Pat [OBrien]", "Pat [O'Brien]"],
    ["wh1000xm4", "Sony [WH-1000XM4]", "Sony WH-1000XM5"],
    ["8gb ", "[8] [GB] card", "[8GB] card", "128GB card"],
    ["3.5 mm ", "[3.5mm] jack", "[3.5] [mm] jack", "35 mm film"],
    ["3.5 ", "[3.5mm] jack", "3-5 days", "13.5 kg"],
    ["1000 ", "[1,000] nights", "[1000] nights", "10,000 nights"],
    ["5550134", "Call [555-0134]", "Call 555-0135"],
    ["tools -c++", "C [tools]", "C++ tools"],
  ]));

describe("scripts", () =>
  finds([
    ["strasse", "Lange [Straße]"],
    ["ılık", "[ILIK] su"],
    ["שלום", "[שָׁלוֹם] לך"],
    ["किताब ", "नई [किताब]", "नया घर"],
    ["👍", "Good [👍🏽]", "Bad 👎"],
    ["🇫🇷", "Paris [🇫🇷]", "Helsinki 🇫🇮"],
    ["北京大学", "他在[北京大学]读书", "南京很大"],
    ["猫", "我的[猫]很小", "我的狗很小"],
    ["ガス", "[ｶﾞｽ]コンロ", "カステラ"],
    ["東京の天気", "[東京]は[天気]がいい", "京都の天気"],
    ["iphone手机", "新[iPhone手机]", "新手机"],
    ["학교", "[학교]에 갑니다", "교회에 갑니다"],
    ["น้ำ", "ดื่ม[น้ำ]เย็น", "ดื่มนม"],
  ]));

describe("elisions", () => finds([["avion ", "[L’avion] bleu", "Les [avions]", "Le train"]], { language: "fr" }));

describe("synonyms", () =>
  finds(
    [
      ["couches ", "Two [sofas]", "One [couch]", "One chair"],
      ["new york hotel", "[NYC] [hotel]", "York hotel"],
    ],
    { synonyms: [{ words: ["couch", "sofa"] }, { words: ["nyc", "new york"] }] },
  ));

describe("kept patterns", () =>
  finds([["#rust ", "About [#rust]", "About rust"]], { analyzer: { keepPatterns: ["#\\w+"] } }));

test.each([
  "The Running Man",
  "Spider-Man: Homecoming",
  "Don't Look Up",
  "1,000 C++ tips",
  "Jo’s 3.5mm café",
  "서울 학교",
])("no keystroke on the way to %j loses it", async (title) => {
  const { engine, index } = await shelve([title]);
  const typed = Array.from(title, (_, index) => title.slice(0, index + 1));
  const lost = [];
  for (const query of typed) {
    const { total } = await engine.search({
      index,
      query,
      options: { match: "ALL", typos: { enabled: false } },
    });
    if (total === 0) lost.push(query);
  }
  expect(lost).toEqual([]);
});
