import { expect, test } from "vitest";
import { onEachEngine } from "./engines.ts";

const BRACKETS = { pre: "[", post: "]", escape: false };
const unmarked = (text) => text.replace(/[[\]]/g, "");

/**
 * Each row is a query and some titles. It finds those that have marks, marks them so, and puts the first one first.
 * The rows of a kind share an index, in which each has a field of its own.
 */
const KINDS = [
  [
    "parts of names and codes",
    {},
    [
      ["label ", "[label]", "printShipping[Label]Batch", "labor"],
      ["ShippingLabel ", "[ShippingLabel]", "print[ShippingLabel]Batch", "[shipping] [label]", "shipping box"],
      ["4090 ", "card [4090]", "card RTX[4090]", "card RTX40900"],
      ["rtx4090ti ", "[RTX4090Ti]", "[RTX] [4090] [Ti]", "[RTX4090] [Ti]", "RTX 4090"],
      ["order 58 ", "[order] [58]", "[order] PO-[00058]", "order PO-00580"],
      ["po58 ", "[PO58]", "[PO00058]"],
      ["089 / 765432 ", "[089 / 765432]", "[089765432]"],
      ["00058 ", "[00058]", "[58]", "580"],
      ["m11ae ", "[M11AE]", "[M1] [1AE]", "M1 2AE"],
      ["4155550199 ", "[4155550199]", "+1 ([415) 555-0199]", "[415.555.0199]", "415 555 0198"],
      ["(415) 555-0123 ", "([415) 555-0123]", "[4155550123]"],
      ["jrr ", "[JRR]", "[J. R. R]. Tolkien", "J. K. Rowling"],
      ["phone ", "[phone]", "iPhone"],
    ],
  ],
  [
    "quantities and dimensions",
    {},
    [
      ["512gb ", "[512GB] disk", "[512] [GB] disk", "[512] [gigabytes] disk", "512 MB disk"],
      ["512 ", "[512] disk", "[512]GB disk"],
      ["12000btu ", "[12000BTU]", "[12],[000] [BTU]", "2,000 BTU"],
      ["65 inch ", "[65] [inch] set", '[65"] set', "[65in] set", "[65-in]. set", "65 W set"],
      ['43" ', 'set [43"]', "set [43] [inches]", "set 43 W"],
      ['17" pan ', "[17] [pan]", "18 pan"],
      ["8ft ", "[8ft] lead", "[8'] lead", "[8] [feet] lead", "8 m lead"],
      ["3 gallon ", "[3] [gallon] pail", "[3-Gal]. pail", "3 litre pail"],
      ["1.5 litres ", "jug [1.5] [litres]", "jug [1.5L]", "jug 15L"],
      ["45 degree ", "[45] [degree] bend", "[45°] bend", "45 mm bend"],
      ["m6x20 ", "[M6x20]", "[M6] [x] [20]"],
      ["18v ", "[18V] saw", "[18-Volt] saw", "12-Volt saw"],
      ["60x90 ", "[60x90] rug", "[60×90] rug", "[60 x 90 cm] rug", "[60x90cm] rug", "90x60 rug"],
      ["50 x 70 cm ", "[50 x 70 cm] mat", "[50x70] mat"],
      ["2x6 ", "[2x6] stud", "[2 in. x 6 in.] x 8 ft. stud", "2 in. x 4 in. x 6 ft. stud"],
      ["3/8 in. x 2 in. ", "bolt [3/8 in. x 2 in.]", "long steel hex bolt [3/8x2]", "bolt 3/8x3"],
    ],
  ],
  [
    "numerals, plurals and shortened words",
    {},
    [
      ["saga 3 ", "[Saga] [3]", "[Saga] [III]", "[Saga] [Three]", "Saga II"],
      ["saga vii ", "[Saga] [VII]", "[Saga] [7]"],
      ["saga 5 ", "[Saga] [5]", "[Saga] [V]", "V for Saga"],
      ["saga 10 ", "[Saga] [10]", "Saga X"],
      ["twenty one grams ", "[Twenty] [One] [Grams]", "[21] [Grams]"],
      ["friday 13th ", "[Friday] [13th]", "[Friday] [Thirteenth]"],
      ["shelves ", "[shelves]", "[shelf]"],
      ["lens ", "[lens]", "[lenses]"],
      ["prof. ada ", "[Prof] [Ada]", "[Professor] [Ada]"],
      ["gonewiththewinds ", "[Gone] [with] [the] [Wind]", "The wind has gone with it"],
      ["tool boxes ", "[tool] [boxes]", "[toolbox]"],
      ["27s ", "[27s]", "Hell%27s_Gate"],
    ],
  ],
  [
    "Portuguese",
    { language: "pt" },
    [
      ["pão ", "[pão]", "[pães]"],
      ["anéis ", "[anéis]", "[anel]"],
    ],
  ],
  [
    "compounds",
    { language: "de" },
    [
      ["schuh ", "[Schuh]", "[Wanderschuhe]", "[Schuhregal]", "Regal", "Schuhmann"],
      ["eis ", "[Eis]", "[Schokoladeneis]", "Kaufpreis", "Preis", "Reis"],
      ["Gartenstuhl ", "[Gartenstuhl]", "[Stuhl] für den [Garten]", "Stuhl"],
      ["leder tasche ", "[Leder] [Tasche]", "[Ledertaschen]", "Stofftasche"],
    ],
  ],
  [
    "scripts",
    { language: "none" },
    [
      ["头发 ", "[头发]", "[頭髮]", "头痛"],
      ["電腦 ", "[電腦]", "[电脑]"],
      ["كتاب ", "[كتاب]", "[والكتاب]", "[للكتاب]"],
      ["بالقلم ", "[بالقلم]", "[قلم]", "[القلم]"],
      ["בית ", "[בית]", "[ובבית]", "[מהבית]"],
      ["בלון ", "[בלון]", "מלון"],
    ],
  ],
  [
    "synonyms",
    { synonyms: [{ words: ["courgette", "zucchini"] }] },
    [["courg", "[Courgette] soup", "[Zucchini] soup", "Leek soup"]],
  ],
];

onEachEngine("the forms of a word", (bed) => {
  test.each(KINDS)("%s", async (_, settings, rows) => {
    // Last to first, so that a tie does not put the wanted title first.
    const documents = rows.flatMap(([, ...titles], n) =>
      titles.toReversed().map((title) => ({ [`f${n}`]: unmarked(title) })),
    );
    const index = await bed.indexOf(documents, { ...settings, typos: { enabled: false } });
    for (const [n, [query, ...titles]] of rows.entries()) {
      const { hits } = await index.search({ query, options: { match: "ALL", fields: [{ name: `f${n}` }] } });
      const found = hits.map((hit) => hit.highlight(`f${n}`, BRACKETS));
      const wanted = titles.filter((title) => title.includes("["));
      expect.soft(found.toSorted(), query).toEqual(wanted.toSorted());
      expect.soft(found[0], query).toBe(wanted[0]);
    }
  });

  test("derived forms are not listed as words of the index", async () => {
    const index = await bed.indexOf([{ title: "printLabel 2.5" }]);
    const terms = await bed.engine.terms({ index: index.name, field: "title" });
    expect(terms.map(({ text }) => text).sort()).toEqual(["2.5", "printlabel"]);
  });

  test("a number word does not find a field of numbers", async () => {
    const index = await bed.indexOf([{ title: "Lamp", stock: 7 }, { title: "Lamp 7" }]);
    expect(await index.found({ query: "lamp seven ", options: { match: "ALL" } })).toEqual(["2"]);
  });

  test("text sorts with its numbers by value", async () => {
    const order = ["-15", "-2.5", "-2.25", "0.5", "7.25", "7.5", "12 monkeys", "300", "1,200", "part 2", "part 10"];
    const index = await bed.indexOf(order.toReversed().map((text) => ({ id: text, text })));
    expect(await index.ranked({ sort: [{ field: "text" }] })).toEqual(order);
    expect(await index.ranked({ sort: [{ field: "text", direction: "DESC" }] })).toEqual(order.toReversed());
  });
});
