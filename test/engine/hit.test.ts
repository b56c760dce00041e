import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Analyzers } from "../../src/engine/analyzers.ts";
import { chunksOf } from "../../src/engine/chunks.ts";
import { fieldValues } from "../../src/engine/fields/values.ts";
import { toHits } from "../../src/engine/hit.ts";
import { storedDocument } from "../../src/engine/stored-document.ts";
import { hasSharedData, readSharedText } from "../support/shared-data.ts";
import { indexWith } from "../support/text-index.ts";

const BRACKETS = { pre: "[", post: "]", escape: false };
const HTML_BODY = { fields: [{ name: "body", html: true }] };

/** Each of `sought` is the terms of one word or phrase of the query, or a part of a Pattern. */
function hitOf(document, sought, settings = {}, data = {}) {
  const index = indexWith(settings, document);
  const fields = index.fields.map(({ name }) => name);
  const patterns = sought.map((each, word) => ({
    ...{ word, kind: "EXACT", extent: "whole", atStart: false, fields, weight: 1 / sought.length },
    ...(typeof each === "string" ? { terms: each.split(" ") } : each),
  }));
  const hits = [
    { indexName: index.name, row: { id: "1", body: JSON.stringify(document), updatedAt: 0 }, score: 1, ...data },
  ];
  return toHits({ hits, patterns: new Map([[index.name, patterns]]) }, [index], new Analyzers())[0];
}

const marked = (text, ...sought) => hitOf({ text }, sought).highlight("text", BRACKETS);
const stop = (term) => ({ terms: [term], weight: 0.001 });

test("an address is shown only when nothing else matches", () => {
  const page = { title: "Red shoes", href: "Red_shoes_(1948_film)" };
  expect(hitOf(page, ["red"]).snippet({ markup: BRACKETS })).toBe("[Red] shoes");
  expect(hitOf(page, ["red"]).passages()[0].field).toBe("title");
  expect(hitOf(page, ["film"]).snippet({ markup: BRACKETS })).toBe("Red_shoes_(1948_[film])");
});

test("a sentence of stop words finds its own passage before one that repeats its only other word", () => {
  const text = `Seeing is seeing, seeing. ${"Rain fell. ".repeat(200)}And then, seeing that there were none, he left.`;
  const sought = [stop("and"), stop("then"), { terms: ["seeing"], weight: 1 }, stop("that"), stop("there")];
  expect(hitOf({ text }, sought).passages()[0].text).toContain("And then, seeing that there");
});

describe("highlights", () => {
  test("the text is escaped and the marks are not", () => {
    expect(hitOf({ text: '<b>Café</b> & "tea"' }, ["cafe"]).highlight("text")).toBe(
      "&lt;b&gt;<mark>Café</mark>&lt;/b&gt; &amp; &quot;tea&quot;",
    );
  });

  test("a prefix marks the whole word, and an infix only itself", () => {
    expect(
      marked("Running john.smith", { terms: ["run"], extent: "prefix" }, { terms: ["jo"], extent: "prefix" }),
    ).toBe("[Running] [john].smith");
    expect(marked("XK4471BQ", { terms: ["4471"], extent: "infix" })).toBe("XK[4471]BQ");
  });

  test("a compound is marked whole or by its part", () => {
    expect(marked("Spider-Man in C++", "spiderman", "c++")).toBe("[Spider-Man] in [C++]");
    expect(marked("Spider-Man", "man")).toBe("Spider-[Man]");
  });

  test("a phrase is marked only where it stands", () => {
    expect(marked("red red wine, white wine", "red wine")).toBe("red [red] [wine], white wine");
    expect(marked("la la la, no la", "la la")).toBe("[la] [la] [la], no la");
    expect(marked("red on red", { terms: ["red"], atStart: true })).toBe("[red] on red");
  });

  test("neighbouring Chinese characters make one mark", () => {
    expect(marked("公司去公园散步", "公 园", "散 步")).toBe("公司去[公园散步]");
  });

  test("a stop word is marked only beside a match, or when the query has nothing else", () => {
    expect(marked("Lord of the Rings, the film", "lord", stop("of"), stop("the"))).toBe(
      "[Lord] [of] [the] Rings, the film",
    );
    expect(marked("see the film", stop("the"))).toBe("see [the] film");
  });

  test("typos count only for the words that the hit needs them for", () => {
    const sought = ["form", { terms: ["from"], kind: "TYPO", word: 0 }];
    expect(hitOf({ text: "form from" }, sought, {}, { misspelt: [] }).highlight("text", BRACKETS)).toBe("[form] from");
  });

  test("a pattern counts only in its fields", () => {
    const hit = hitOf({ a: "red", b: "red" }, [{ terms: ["red"], fields: ["b"] }]);
    expect([hit.highlight("a", BRACKETS), hit.highlight("b", BRACKETS)]).toEqual(["red", "[red]"]);
  });

  test("lists, numbers, nested and missing fields", () => {
    const hit = hitOf({ tags: ["red", "wine"], year: 1987, cast: [{ name: "Red" }], none: null, empty: [] }, [
      "red",
      "1987",
    ]);
    expect(hit.highlight("tags", BRACKETS)).toBe("[red], wine");
    expect(hit.highlight("year", BRACKETS)).toBe("[1987]");
    expect(hit.highlightList("cast.name", BRACKETS)).toEqual(["[Red]"]);
    expect(hit.highlightList("empty")).toEqual([]);
    expect(["none", "gone", "constructor"].map((field) => hit.highlight(field))).toEqual([
      undefined,
      undefined,
      undefined,
    ]);
  });

  test("marks in HTML nest, and never fall in a tag", () => {
    const hit = hitOf({ body: '<p title="bold"><b>bo</b>ld caf&eacute;</p>' }, ["bold", "cafe"], HTML_BODY);
    expect(hit.highlight("body", BRACKETS)).toBe('<p title="bold"><b>[bo]</b>[ld] [caf&eacute;]</p>');
  });

  test("with its marks removed and unescaped, a highlight is the original text", () => {
    const unit = fc.constantFrom(..."ab1 .-'\"<>&;é公\n", "😀", "<mark>", "<p>", "&amp;", "&lt", "&nvlt;", "&fjlig;");
    const entities = { "&amp;": "&", "&lt;": "<", "&gt;": ">", "&quot;": '"', "&#39;": "'" };
    const sought = [
      { terms: ["a"], extent: "prefix" },
      { terms: ["b"], extent: "infix" },
      { terms: ["f"], extent: "infix" },
      "a b",
      "公",
      "😀",
    ];
    const property = fc.property(fc.string({ unit, size: "medium" }), fc.boolean(), (body, html) => {
      const highlight = hitOf({ body }, sought, html ? HTML_BODY : {}).highlight("body");
      expect(highlight.replace(/<\/?mark>/g, "").replace(/&[^;]+;/g, (entity) => entities[entity])).toBe(body);
    });
    fc.assert(property, { numRuns: 500 });
  });
});

describe("snippets", () => {
  const filler = "plain words go by ".repeat(10);
  const snippet = (hit, options = {}) => hit.snippet({ length: 40, markup: BRACKETS, ...options });

  test("the window shows the most different words, and is cut between words", () => {
    const hit = hitOf({ text: `salt salt salt ${filler}salt and pepper ${filler}` }, ["salt", "pepper"]);
    expect(snippet(hit)).toBe("…go by [salt] and [pepper] plain words go by…");
  });

  test("the field that matches best is chosen", () => {
    expect(snippet(hitOf({ title: "Salt", text: "Salt and pepper" }, ["salt", "pepper"]))).toBe("[Salt] and [pepper]");
  });

  test("with no match it is the start of the longest text", () => {
    const hit = hitOf({ title: "Salt", url: `https://example.com/${"x".repeat(300)}`, text: filler }, []);
    expect(snippet(hit)).toBe("plain words go by plain words go by…");
  });

  test("HTML is shown without its markup", () => {
    const hit = hitOf({ body: "<h1>Fish</h1>\n  <p>&amp; <b>chips</b></p>" }, ["chips"], HTML_BODY);
    expect(hit.snippet()).toBe("Fish &amp; <mark>chips</mark>");
  });

  test("a list is shown joined, or item by item", () => {
    const hit = hitOf({ tags: ["dark red", "wine"] }, ["wine"]);
    expect(snippet(hit, { field: "tags" })).toBe("dark red, [wine]");
    expect(hit.snippetList({ field: "tags", length: 5, markup: BRACKETS })).toEqual(["dark…", "[wine]"]);
  });

  test("any snippet is a piece of the text, about as long as asked, with no half characters", () => {
    const texts = fc.string({
      unit: fc.constantFrom("a", "b", " ", "😀", "𠮷", "𝐀", "-"),
      minLength: 1,
      size: "medium",
    });
    const property = fc.property(texts, fc.integer({ min: 1, max: 30 }), (text, length) => {
      const shown = snippet(hitOf({ text }, ["a", "😀"]), { length }).replace(/[…[\]]/g, "");
      expect(text).toContain(shown);
      expect(shown).not.toMatch(/\p{Surrogate}/u);
      expect(shown.length).toBeLessThanOrEqual(length + 2);
    });
    fc.assert(property, { numRuns: 500 });
  });

  test("a length below one is refused", () => {
    expect(() => hitOf({ text: "a" }, []).snippet({ length: 0 })).toThrow(/length must be a whole number from 1/);
  });
});

test("matches give offsets in the stored value", () => {
  expect(hitOf({ tags: [null, "去公园"], body: "<p>Red</p>" }, ["公 园", "red"], HTML_BODY).matches()).toEqual([
    { field: "tags", item: 1, start: 1, end: 3, position: 1, term: "公园", kind: "EXACT" },
    { field: "body", item: undefined, start: 3, end: 6, position: 0, term: "red", kind: "EXACT" },
  ]);
});

describe("fields that are not returned", () => {
  const document = {
    title: "red",
    owner: { name: "Jo", pin: "red secret" },
    "owner.pin": "secret",
    notes: [{ a: "red secret" }],
  };
  const settings = { fields: ["owner.pin", "notes"].map((name) => ({ name, returned: false })) };

  test("appear nowhere in a hit", () => {
    const hit = hitOf(document, ["red", "secret"], settings);
    expect(hit.document.data).toEqual({ title: "red", owner: { name: "Jo" } });
    const highlights = ["owner", "owner.pin", "notes", "notes.a"].flatMap((field) => [
      hit.highlight(field),
      hit.snippet({ field }),
    ]);
    const shown = [hit.document.json, highlights, hit.snippet(), hit.matches(), hit.passages(9)];
    expect(JSON.stringify(shown)).not.toMatch(/secret|pin/);
  });

  test("are kept in a whole document", () => {
    const row = { id: "1", body: JSON.stringify(document), updatedAt: 0 };
    expect(storedDocument(row, indexWith(settings, document), true).data).toEqual(document);
  });

  test("may have a child that is, and do not disturb a key named __proto__", () => {
    const fields = [
      { name: "a", returned: false },
      { name: "a.b", returned: true },
    ];
    const hit = hitOf(JSON.parse('{"a":[{"b":1,"c":2},3],"__proto__":{"x":1}}'), [], { fields });
    expect(hit.document.json).toBe('{"a":[{"b":1}],"__proto__":{"x":1}}');
  });
});

describe("a huge document", () => {
  const filler = "Rain fell on the quay. ".repeat(100_000);

  test("is read at its start and around each word of the query, and highlighted without loss", () => {
    const document = { text: `${filler}Then a zebra swam by. ${filler}`, title: "Rain" };
    const hit = hitOf(document, ["rain", "zebra"]);
    expect(hit.snippet({ field: "text", length: 40, markup: BRACKETS })).toContain("[zebra]");
    expect(hit.matches().length).toBeLessThan(20_000);
    expect(hit.highlight("text", BRACKETS).replace(/[[\]]/g, "") === document.text).toBe(true);
    expect(hit.highlight("title", BRACKETS)).toBe("[Rain]");
  });

  test("is bounded in the same way when it is a list", () => {
    const hit = hitOf({ lines: [...Array(20_000).fill(filler.slice(0, 115)), "A zebra."] }, ["rain", "zebra"]);
    expect(hit.matches().length).toBeLessThan(20_000);
    expect(hit.highlightList("lines", BRACKETS).at(-1)).toBe("A [zebra].");
  });
});

describe("passages", () => {
  const text =
    "# Fish\nThe cod swims in the cold sea all day long.\n# Birds\nThe gull eats cod. The gull flies over the sea.";
  const chunking = { enabled: true, size: 100, overlap: 0 };

  test("the matching chunks come best first, with their place and headings", () => {
    const passages = hitOf({ text }, ["gull", "cod"], { chunking }).passages(5);
    expect(passages).toMatchObject([{ position: 1, headings: ["Birds"], anchor: "birds" }, { position: 0 }]);
    expect(passages[0].text).toBe(text.slice(passages[0].start, passages[0].end));
    expect(passages[0].highlight(BRACKETS)).toBe("# Birds\nThe [gull] eats [cod]. The [gull] flies over the sea.");
  });

  test("a heading that matches beats any number of mentions, whether the chunks are cut or brought", () => {
    const mentions = "Reset it. Reset it again. A reset takes a minute. Reset, reset.";
    const page = `# Faults\n${mentions}\n# Reset codes and lights\nRed.\n# Reset\nHold the button.`;
    const anchors = (hit) => hit.passages(5).map(({ anchor }) => anchor);
    expect(anchors(hitOf({ page }, ["reset"], { chunking }))).toEqual(["reset", "reset-codes-and-lights", "faults"]);
    const parts = [
      { text: mentions, headings: ["Faults"], anchor: "faults" },
      { text: "Hold the button.", headings: ["Manual", "Reset"], anchor: "reset" },
    ];
    expect(anchors(hitOf({ parts }, ["reset"], { chunking: { field: "parts" } }))).toEqual(["reset", "faults"]);
  });

  test("a hit that is a chunk shows only that chunk", () => {
    const hit = hitOf({ text }, ["gull", "cod"], { chunking }, { chunk: 0 });
    expect(hit.passages(5).map(({ position }) => position)).toEqual([0]);
    expect(hit.snippet({ markup: BRACKETS })).toBe("# Fish\nThe [cod] swims in the cold sea all day long.");
  });

  test("a document may bring its chunks, with weights and metadata", () => {
    const parts = [
      "cod",
      { note: "no text" },
      { text: "cod", weight: 2, metadata: { page: 7, pin: 1 }, headings: ["Fish"] },
    ];
    const settings = { chunking: { field: "parts" }, fields: [{ name: "parts.metadata.pin", returned: false }] };
    const [heavy, light] = hitOf({ parts }, ["cod"], settings).passages(5);
    expect(heavy).toMatchObject({ field: "parts.text", position: 1, headings: ["Fish"], score: 2 * light.score });
    expect(heavy.metadata).toEqual({ page: 7 });
  });

  test("only long values are chunks, and only when chunking is on", () => {
    const count = (document, input) => {
      const { settings } = indexWith(input);
      return chunksOf(document, fieldValues(document, settings), settings).length;
    };
    expect([
      count({ text }, { chunking }),
      count({ text: "Short." }, { chunking }),
      count({ text: text.repeat(20) }, {}),
    ]).toEqual([2, 0, 0]);
  });

  test("a short document is its own passage", () => {
    expect(hitOf({ title: "Cod", text: "The cod swims." }, ["cod"]).passages(5)).toMatchObject([
      { text: "The cod swims." },
    ]);
  });

  test.skipIf(!hasSharedData)("a sentence of a novel finds its passage, with no chunking set", () => {
    const sought = ["call", stop("me"), "ishmael"];
    const [passage] = hitOf({ text: readSharedText("data/books/moby-dick.txt.gz") }, sought).passages();
    expect(passage.highlight(BRACKETS)).toContain("[Call] [me] [Ishmael].");
  });
});
