import { expect, test } from "vitest";
import { onEachEngine } from "./engines.ts";

const titles = (...texts: string[]): object[] => texts.map((title) => ({ title }));

onEachEngine("words", (bed) => {
  test("one typo is forgiven from four letters and two from eight", async () => {
    const index = await bed.indexOf(titles("lamp", "kettle", "wheelbarrow"));
    expect(await index.found("lanp ")).toEqual(["1"]);
    expect(await index.found("kattel ")).toEqual([]);
    expect(await index.found("whelbarow ")).toEqual(["3"]);
  });

  test("a hit with no typo precedes one with a typo, whatever its field", async () => {
    const index = await bed.indexOf([
      { title: "Harbor" },
      { title: "Notes", text: "a long walk down to the harbour and back" },
    ]);
    expect(await index.ranked({ query: "harbour", options: { typos: { always: true } } })).toEqual(["2", "1"]);
  });

  test("typos can be turned off for a search, a word or a field", async () => {
    const index = await bed.indexOf([{ title: "kettle", sku: "marble" }, { title: "candle" }], {
      typos: { except: ["handle"] },
      fields: [{ name: "sku", typos: false }],
    });
    expect(await index.found("kettel ")).toEqual(["1"]);
    expect(await index.found({ query: "kettel ", options: { typos: { enabled: false } } })).toEqual([]);
    expect(await index.found("handle ")).toEqual([]);
    expect(await index.found("marbel ")).toEqual([]);
  });

  bed.testUnlessCluster("other typo algorithms", "trigram and Jaro-Winkler similarity forgive typos too", async () => {
    const index = await bed.indexOf(titles("programming", "gardening"));
    for (const algorithm of ["TRIGRAM", "JARO_WINKLER"] as const) {
      expect(await index.found({ query: "programing ", options: { typos: { algorithm } } })).toEqual(["1"]);
    }
  });

  test.each([
    ["도서관에서 책을", "도서관 책을", "시장 책을"],
    ["책에서 ", "책 소개", "시장"],
    ["마을 ", "마을 안내", "마음 안내"],
    ["도서ㄱ", "도서관", "시장"],
    ["コンピューター", "コンピュータを買う", "コンビニ"],
    ["ビール", "ビールを飲む", "ビル"],
    ["らーめん", "ラーメン屋", "うどん"],
    ["v1.2.3", "release 1.2.3", "release 1.2.4"],
    ["a+ ", "Grade A+", "Grade A"],
    ['"red sho"*', "red shoes", "shoes in red"],
  ])("%s finds %s and not %s", async (query, wanted, other) => {
    const index = await bed.indexOf(titles(wanted, other));
    expect(await index.found({ query, options: { match: "ALL" } })).toEqual(["1"]);
  });

  test("a letter finds itself before the same letter with a sign", async () => {
    const index = await bed.indexOf(titles("Learn C++", "Learn C#", "Learn C"));
    expect(await index.ranked("c ")).toEqual(["3", "1", "2"]);
    expect(await index.found("c++")).toEqual(["1"]);
  });

  test("no keystroke on the way to a word loses it", async () => {
    const index = await bed.indexOf(titles("running"));
    for (let length = 1; length <= 7; length++) expect(await index.found("running".slice(0, length))).toEqual(["1"]);
  });

  test("stop words are optional beside other words, and count alone", async () => {
    const index = await bed.indexOf(titles("The Who", "Forest walks"));
    expect(await index.found({ query: "the forest", options: { match: "ALL" } })).toEqual(["2"]);
    expect(await index.found("the who")).toEqual(["1"]);
  });

  test("a compound is found joined, split and hyphenated", async () => {
    const index = await bed.indexOf(titles("Spider-Man", "spiderman", "spider man"));
    for (const query of ["spiderman ", "spider man ", "Spider-Man "]) {
      expect(await index.found(query), query).toEqual(["1", "2", "3"]);
    }
  });

  test("synonyms set later apply at once, both ways or one way", async () => {
    const index = await bed.indexOf(titles("sofa", "couch", "phone", "android"));
    const synonyms = [{ words: ["sofa", "couch"] }, { words: ["phone"], to: ["android"] }];
    await bed.engine.updateIndex(index.name, { synonyms });
    expect(await index.ranked("couch")).toEqual(["2", "1"]);
    expect(await index.ranked("phone")).toEqual(["3", "4"]);
    expect(await index.ranked("android")).toEqual(["4"]);
  });

  test("a phonetic field matches by sound, and a field of keys by its keys", async () => {
    const fields = [
      { name: "name", phonetic: true },
      { name: "specs", keys: true },
    ];
    const index = await bed.indexOf([{ name: "Stephen" }, { name: "Maria", specs: { voltage: 5 } }], { fields });
    expect(await index.found("Stiven ")).toEqual(["1"]);
    expect(await index.found("voltage")).toEqual(["2"]);
  });

  test("by default a title outweighs text, text outweighs a link, and ids are not searched", async () => {
    const index = await bed.indexOf([
      { title: "One", text: "plain words", source: "https://example.com/otter" },
      { title: "Two", text: "an otter", source: "https://example.com/two" },
      { title: "An otter", text: "plain words", source: "https://example.com/three" },
      { id: "otter", title: "Four" },
    ]);
    expect(await index.ranked("otter")).toEqual(["3", "2", "1"]);
  });

  test("the vocabulary lists the words of live documents, most frequent first", async () => {
    const index = await bed.indexOf(titles("lamp lamp", "lamp ladle", "lantern"));
    await index.delete("3");
    expect(await bed.engine.terms({ index: index.name, prefix: "la" })).toMatchObject([
      { term: "lamp", documents: 2 },
      { term: "ladle", documents: 1 },
    ]);
  });
});
