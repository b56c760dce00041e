import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { foldText } from "../../src/text/fold.ts";
import { checkKeepPattern } from "../../src/text/keep-patterns.ts";
import { analyzerWith } from "../support/text-index.ts";

const plain = analyzerWith();

/** Positions apart by spaces, and the forms at one position by bars. */
function read(text, analyzer = plain, html = false) {
  const places = [];
  for (const { term, position } of analyzer.tokens(text, html)) places[position] = [...(places[position] ?? []), term];
  return places.map((terms) => terms.join("|")).join(" ");
}

const withOptions = (analyzer) => analyzerWith({ analyzer });

const awkwardText = fc
  .array(
    fc.oneof(
      fc.constantFrom(
        ..."aZ09 .,-_'/@+#:<>&;\n\0é’ßİ公ก้\u0301\u00ad\u200d\u200b\ud83d",
        "👍",
        "net",
        "n't",
        "<b>",
        "&amp;",
      ),
      fc.string({ unit: "binary", maxLength: 2 }),
    ),
    { size: "medium" },
  )
  .map((pieces) => pieces.join(""));

describe("folding", () => {
  test.each([
    ["Straße STRAẞE", "strasse strasse"],
    ["İSTANBUL ılık", "istanbul ilik"],
    ["Søren Ærø Łódź Œuvre Þór", "soren aero lodz oeuvre thor"],
    ["cafe\u0301 café Việt", "cafe cafe viet"],
    ["ＵＳＢ６４ ﬁne H₂O", "usb64|usb|64 fine h2o"],
    ["ΟΔΌΣ οδός", "οδοσ οδοσ"],
    ["ёлка мой", "елка мой"],
    ["مَدْرَسَة أحمـــد ٢٠٢٠", "مدرسه احمد 2020"],
    ["שָׁלוֹם", "שלום"],
    ["hy\u00adphen in\u2060visible", "hyphen invisible"],
    ["Apple® Swoosh™ ©2020", "apple swoosh 2020"],
    ["किताब कातिब", "किताब कातिब"],
  ])("%s is indexed as %s", (text, terms) => expect(read(text)).toBe(terms));

  test("the spelt form keeps accents and apostrophes", () => {
    expect(plain.tokens("CAFE\u0301 Jo’s").map(({ spelt }) => spelt)).toEqual(["café", "jo's", "jo"]);
  });

  test("foldText leaves spaces and punctuation alone", () => {
    expect(foldText("Crème Brûlée™, ＸＬ-Größe")).toBe("creme brulee, xl-grosse");
  });
});

describe("scripts without spaces, and emoji", () => {
  test.each([
    ["去公园abc", "去 公 园 abc"],
    ["ｶﾞｽ か\u3099 コーヒー。", "ガ ス が コ ー ヒ ー"],
    ["도서관".normalize("NFD"), "도 서 관"],
    ["ดื่มชา", "ดื่ ม ช า"],
    ["🎈🎈party", "🎈 🎈 party"],
    ["👍🏽 ❤️ 🇫🇷🇩🇪", "👍 ❤ 🇫🇷 🇩🇪"],
    ["👩🏾‍💻", "👩💻"],
  ])("%s is indexed as %s", (text, terms) => expect(read(text)).toBe(terms));
});

describe("compounds", () => {
  test.each([
    ["Spider-Man", "spider|spiderman man"],
    ["Vue.js snake_case AT&T AC/DC", "vue|vuejs js snake|snakecase case at|att t ac|acdc dc"],
    ["jo@mail.example", "jo|jomailexample mail example"],
    ["C++ C# g++ #1 a+b", "c|c++ c|c# g|g++ 1 a b"],
    [".NET ASP.NET", "net|.net asp|aspnet net|.net"],
    ["2.5 1,000 12:30", "2|2.5 5 1|1000 000 12|12:30 30"],
    ["3.5mm", "3|3.5mm|3.5 5mm|5|mm"],
    ["2-5 555-0134", "2|255550134 5|55550134 555|5550134 0134|134"],
    ["Jo's l'avion don't 'quoted'", "jos|jo lavion|avion dont quoted"],
    ["https://a.example/one/two/three", "https a|aexample example one two three"],
    ["__proto__ end. Next", "proto end next"],
  ])("%s is indexed as %s", (text, terms) => expect(read(text)).toBe(terms));

  test("the whole covers its parts", () => {
    expect(plain.tokens("a Spider-Man")[2]).toMatchObject({
      term: "spiderman",
      position: 1,
      span: 2,
      start: 2,
      end: 12,
    });
  });
});

describe("derived forms", () => {
  test.each([
    ["fetchInvoiceTotals", "fetchinvoicetotals|fetch|fetchinvoice|invoice|invoicetotals|totals"],
    ["XMLParser GTR5070", "xmlparser|xml|parser gtr5070|gtr|5070"],
    ["iPhone McCoy DVDs 4K 21st 1990s", "iphone mccoy dvds 4k 21st 1990s"],
    ["MN8X2LL 550e8400", "mn8x2ll 550e8400"],
    ["INV00731 2.05", "inv00731|inv731|inv|00731|731 2|2.05 05"],
    ["2 in. x 4 in. x 8 ft.", "2|2x4|2x4x8 in x 4|4x8 in x 8 ft"],
    ["55\" or 6'", "55|55in or 6|6ft"],
    ['"Apollo 13" and 3.1415926', "apollo 13 and 3|3.1415926 1415926"],
    ["(202) 555-0143", "202|2025550143 555|5550143 0143|143"],
    ["J. R. R. Tolkien", "j|jrr r|rr r tolkien"],
    ["https://a.example/x/img220px/007", "https a|aexample example x img220px 007"],
    ["Hell%27s%20Caf%C3%A9 100%BAUMWOLLE", "hells|hell cafe 100 baumwolle"],
  ])("%s is indexed as %s", (text, terms) => expect(read(text)).toBe(terms));
});

describe("HTML", () => {
  const readHtml = (source) => read(source, plain, true);

  test("tags, attributes, scripts, styles, comments and entity names are not words", () => {
    const page =
      '<!doctype html><style>p{}</style><p class="x">fish&nbsp;&amp; <!-- no -->chips<script>if(a<b)c()</script>';
    expect(readHtml(page)).toBe("fish chips");
  });

  test("blocks separate words, and inline tags do not", () => {
    expect(readHtml("<li>one</li><li>t<b>w</b>o<br>three</li>")).toBe("one two three");
  });

  test("offsets point into the source", () => {
    const source = "<p>\n  caf&eacute; <i>noir</i></p>";
    expect(plain.tokens(source, true).map(({ start, end }) => source.slice(start, end))).toEqual([
      "caf&eacute;",
      "noir",
    ]);
  });

  test("a tag that is cut short is not text", () => expect(readHtml('one <a href="two')).toBe("one"));
});

describe("options", () => {
  test("case and accents can be kept", () => {
    expect(read("Café Bar", withOptions({ foldCase: false }))).toBe("Cafe Bar");
    expect(read("Café Bar", withOptions({ foldAccents: false }))).toBe("café bar");
  });

  test("contractions can be spelt out", () => {
    const text = "don't can't we'll it's Jo's";
    expect(read(text, withOptions({ expandContractions: true }))).toBe(
      "do|dont not can|cant not we|well will it|its is jos|jo",
    );
  });

  test("dropped words leave no gap", () => {
    expect(read("room 101 b52 2.5 up", withOptions({ removeNumbers: true }))).toBe("room b52 up");
    const bounded = withOptions({ minWordLength: 3, maxWordLength: 5 });
    expect(read("an e-mail from U.S.A. arrived 公园", bounded)).toBe("mail|email from usa 公 园");
  });

  test("a kept pattern is one word in any case, but never half a word", () => {
    const analyzer = withOptions({ keepPatterns: ["[A-Z]{2}-\\d{3}", "#\\w+"] });
    expect(read("see AB-123, ab-123 #tag XAB-123", analyzer)).toBe("see ab-123 ab-123 #tag xab|xab123 123");
  });

  test("a pattern that needs backtracking is refused", () => {
    expect(() => checkKeepPattern("(a)\\1")).toThrow(/keepPatterns.*RE2/);
  });
});

describe("any text", () => {
  const analyzers = [
    plain,
    withOptions({ expandContractions: true, minWordLength: 2, removeNumbers: true, keepPatterns: ["#\\w+"] }),
  ];

  test("gives tokens that keep the contract", () => {
    const property = fc.property(awkwardText, fc.constantFrom(...analyzers), fc.boolean(), (text, analyzer, html) => {
      const tokens = analyzer.tokens(text, html);
      const positions = analyzer.scan(text, () => {}, html);
      let previous = -1;
      for (const { term, position, span, start, end } of tokens) {
        expect(term).toMatch(/^[ -\uffff]{1,255}$/);
        expect(position === previous || (position === previous + 1 && span === 1)).toBe(true);
        expect(span >= 1 && position + span <= positions && start < end && end <= text.length).toBe(true);
        previous = position;
      }
      expect(positions).toBe(previous + 1);
    });
    fc.assert(property, { numRuns: 1_000 });
  });

  test("is read alike on the ASCII path and off it", () => {
    const words = fc.string({ unit: fc.constantFrom(..."abNET01 .,-_'/@+#:&!"), size: "medium" });
    const fullWidth = (text) => text.replace(/[a-z]/gi, (letter) => String.fromCharCode(letter.charCodeAt(0) + 0xfee0));
    const property = fc.property(
      words,
      (text) => void expect(plain.tokens(text)).toEqual(plain.tokens(fullWidth(text))),
    );
    fc.assert(property, { numRuns: 500 });
  });

  test.each(["a", "a-", "1.", "a'", "1 x ", "A. ", "aB1", "%27", "\u0301", "<b>", "&"])(
    "may be %j repeated without end",
    (unit) => {
      expect(plain.tokens(`x${unit.repeat(100_000)} end`, true).at(-1).term).toBe("end");
    },
  );
});
