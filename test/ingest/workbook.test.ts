import { zipSync } from "fflate";
import { expect, test } from "vitest";
import { documentsIn, read } from "../support/reading.ts";
import { workbook } from "../support/workbook.ts";

const STOCK = [["name"], ["Kettle"]];

test("a sheet's cells keep their types, under a title", async () => {
  const rows = [
    ["Stock list"],
    [],
    ["name", "price", "added", "sold", "code"],
    ["Kettle", 0.1 + 0.2, new Date("2024-03-01T00:00:00Z"), true, "007"],
    ["Mug", 1.234, new Date("2024-03-02T09:30:00Z"), undefined, "12"],
  ];
  const { documents, lines } = await read(workbook({ Stock: rows }));
  expect(documents).toEqual([
    { name: "Kettle", price: 0.3, added: "2024-03-01", sold: true, code: "007" },
    { name: "Mug", price: 1.234, added: "2024-03-02T09:30:00", code: "12" },
  ]);
  expect(lines).toEqual([4, 5]);
  expect(await documentsIn(workbook({ Stock: rows }), { decimal: "," })).toEqual(documents);
});

test.each([
  [501, "00000", "00501"],
  [5010012, "00000\\-0000", "00501-0012"],
  [12345, '"R&amp;D-"000', "R&D-12345"],
  [501, "0", 501],
  [0.25, "0%", 0.25],
  [1200, '#,##0.00" kg"', 1200],
  [12, '0" kg"', 12],
])("the number %d with the format %s is read as %j", async (number, format, value) => {
  const rows = [
    ["name", "value", "count"],
    ["Kettle", { number, format }, 7],
  ];
  expect(await documentsIn(workbook({ Stock: rows }))).toEqual([{ name: "Kettle", value, count: 7 }]);
});

test("of several sheets, the first with rows is read and the others are named", async () => {
  const file = workbook({ Blank: [], Chart: null, Stock: STOCK, Staff: [["name"], ["Ada"]] });
  const { documents, warnings } = await read(file);
  expect(documents).toEqual([{ name: "Kettle" }]);
  expect(warnings).toEqual([expect.stringMatching(/"Stock".*"Staff".*--sheet/)]);
  expect(await read(file, { sheet: "staff" })).toMatchObject({ documents: [{ name: "Ada" }], warnings: [] });
  await expect(read(file, { sheet: "Stuff" })).rejects.toThrow(/no sheet "Stuff".*"Staff"/);
});

test("a sheet of notes before the table is passed over", async () => {
  const file = workbook({
    About: [["Exported by hand"], ["in May"]],
    Stock: [
      ["name", "price"],
      ["Mug", 6],
    ],
  });
  expect(await documentsIn(file)).toEqual([{ name: "Mug", price: 6 }]);
});

test("what is no whole workbook is called what it is", async () => {
  await expect(read(workbook({ Stock: STOCK }).subarray(0, 400))).rejects.toThrow(/damaged or cut short/);
  await expect(read(zipSync({ "a.csv": new Uint8Array(1) }))).rejects.toThrow(/zip archive, but no .xlsx/);
  await expect(read(workbook({ Blank: [] }))).rejects.toThrow(/nothing in it/);
  expect(await documentsIn("name\nKettle", { format: "xlsx" })).toEqual([{ name: "Kettle" }]);
});

test("a workbook that would unpack past the limit is refused unread", async () => {
  const file = workbook({ Stock: STOCK });
  const entry = file.indexOf("PK\x01\x02");
  // The directory now says that the first part is stored as it is, and has a gigabyte.
  file.writeUInt16LE(0, entry + 10);
  file.writeUInt32LE(2 ** 30, entry + 24);
  await expect(read(file)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
});
