import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { documentsIn, read } from "../support/reading.ts";
import { hasSharedData, readSharedText, sharedPath } from "../support/shared-data.ts";

const LAMPS = [
  { name: "Arc lamp", price: 49.5, stock: 3 },
  { name: "Café lamp", price: 120, stock: 0 },
];

/** The values that a column of these cells is read as. */
async function column(cells, { name = "value", delimiter = ",", ...options } = {}) {
  const lines = [`key${delimiter}${name}`, ...cells.map((cell) => `k${delimiter}"${cell.replaceAll('"', '""')}"`)];
  return (await documentsIn(lines.join("\n"), options)).map((document) => document[name]);
}

describe("the layout of a table", () => {
  test.each([
    ["commas", "name,price,stock\nArc lamp,49.5,3\nCafé lamp,120,0\n"],
    ["semicolons and decimal commas", "name;price;stock\r\nArc lamp;49,5;3\r\nCafé lamp;120;0"],
    ["tabs", "name\tprice\tstock\nArc lamp\t49.5\t3\nCafé lamp\t120\t0\n"],
    ["bars", "name|price|stock\rArc lamp|49.5|3\rCafé lamp|120|0\r"],
    ["a sep= line", "sep=~\nname~price~stock\nArc lamp~49.5~3\nCafé lamp~120~0\n"],
    ["padding", ' name , price,stock \n"Arc lamp", "49.5", 3\n Café lamp ,120 ,0\n'],
    ["blank rows", "\n\nname,price,stock\n,,\nArc lamp,49.5,3\n   \nCafé lamp,120,0\n,,\n\n"],
    ["a separator after every row", "name,price,stock,\nArc lamp,49.5,3,\nCafé lamp,120,0,\n"],
    ["a separator after the data rows", "name,price,stock\nArc lamp,49.5,3,\nCafé lamp,120,0,\n"],
    ["a title", "Lamps, by price\n\nname;price;stock\nArc lamp;49.5;3\nCafé lamp;120;0\n"],
    ["comments above", "# Lamps\n# saved, by hand\nname,price,stock\nArc lamp,49.5,3\nCafé lamp,120,0\n"],
    ["spaces after quotes", 'name,price,stock\n"Arc lamp" ," 49.5 ",3\n"Café lamp"  ,120,"0" \n'],
    ["JSON in it", JSON.stringify(LAMPS)],
    ["a padded title", "Lamps,,\nname,price,stock\nArc lamp,49.5,3\nCafé lamp,120,0\n"],
    ["export details", "Report,Lamps\nSaved,2024-01-31\n\nname,price,stock\nArc lamp,49.5,3\nCafé lamp,120,0\n"],
    ["two files joined", "name,price,stock\nArc lamp,49.5,3\n\ufeffname,price,stock\nCafé lamp,120,0\n"],
  ])("is read with %s", async (_, text) => {
    expect(await documentsIn(text, { format: "csv" })).toEqual(LAMPS);
  });

  test("a title that is left out is mentioned", async () => {
    const { warnings } = await read("Lamps\n\nname,price\nArc,1\n");
    expect(warnings).toEqual([expect.stringMatching(/line 3.*"Lamps".*--header-row/)]);
  });

  test("repeated and empty names are numbered, and no value is lost", async () => {
    expect(await documentsIn(",tag,tag,tag_2,__proto__\n0,a,b,c,d")).toEqual([
      JSON.parse('{"column_1": 0, "tag": "a", "tag_3": "b", "tag_2": "c", "__proto__": "d"}'),
    ]);
  });

  test("a header with empty names is not taken for a title", async () => {
    expect(await documentsIn("name,,city\nAda,x,Oslo\nBo,y,Rome")).toHaveLength(2);
  });

  test("a first row of data is not taken for the header", async () => {
    const text = "1,Arc lamp\n2,Floor lamp\n";
    await expect(read(text)).rejects.toThrow(/line 1: .*"1".*--header-row/);
    expect(await documentsIn(text, { headerRow: 0 })).toEqual([
      { column_1: 1, column_2: "Arc lamp" },
      { column_1: 2, column_2: "Floor lamp" },
    ]);
    expect(await documentsIn(text, { headerRow: 1 })).toEqual([{ 1: 2, "Arc lamp": "Floor lamp" }]);
  });

  test("a second header, or a row of units, is mentioned", async () => {
    const text = "Item,Values\nname,price\nLamp,1\nRug,2";
    expect((await read(text)).warnings).toContainEqual(expect.stringContaining("--header-row 2"));
    expect(await read(text, { headerRow: 2 })).toMatchObject({ documents: [{ price: 1 }, { price: 2 }], warnings: [] });
  });

  test("years may name columns", async () => {
    expect(await documentsIn("country,2023,2024\nPeru,1,2")).toEqual([{ country: "Peru", 2023: 1, 2024: 2 }]);
  });

  test("two separators that fit equally well stop the import", async () => {
    await expect(read("a,b;c\nx,y;z\n")).rejects.toThrow(/--delimiter/);
    expect(await documentsIn("a,b;c\nx,y;z\n", { delimiter: ";" })).toEqual([{ "a,b": "x,y", c: "z" }]);
  });

  test("a separator that only occurs within quotes is none", async () => {
    expect(await documentsIn('a,"b;""c"""\nx,"y;""z"""\n')).toEqual([{ a: "x", 'b;"c"': 'y;"z"' }]);
  });

  test("a quote within a value is text", async () => {
    expect(await documentsIn('name,size\n"Big" nail,5"\n')).toEqual([{ name: '"Big" nail', size: '5"' }]);
    expect(await documentsIn('a\tb\n"x\ty\n', { quote: "none" })).toEqual([{ a: '"x', b: "y" }]);
  });

  test("spaces within quotes are kept", async () => {
    expect(await documentsIn('a,b\n" x ", y \n')).toEqual([{ a: " x ", b: "y" }]);
  });

  test("empty cells between tabs keep their place", async () => {
    expect(await documentsIn("a\tb\tc\n\t\tz\nx\t\t\n")).toEqual([{ c: "z" }, { a: "x" }]);
  });
});

describe("a bad row", () => {
  const text = 'name,price\r\n"two\r\nlines",1\r\n\r\nlamp, brass,2\r\nrug\r\nchair,3\r\n';

  test("is named by its line", async () => {
    await expect(read(text)).rejects.toMatchObject({
      code: "BAD_USER_INPUT",
      message: "file, line 5: 3 cells, but the header has 2. Quote values that contain a comma, or pass --skip-bad.",
    });
  });

  test("can be skipped, and then has no say in the types", async () => {
    const { documents, lines, skipped } = await read(text, { skipBad: true });
    expect(documents.map(({ price }) => price)).toEqual([1, 3]);
    expect(lines).toEqual([2, 7]);
    expect(skipped).toEqual([expect.stringContaining("line 5"), expect.stringContaining("line 6")]);
  });

  test.each(['a,b\n1,x\n2,"y\n3,z\n', 'a,b\n1,x\n2,"y\n3,"z"\n4,w\n'])(
    "an open quote swallows no rows",
    async (text) => {
      await expect(read(text)).rejects.toThrow(/line 3: a quote opens here/);
    },
  );

  test("a row of totals is one, and a company called Total is not", async () => {
    await expect(read("name,sales\nA,1.5\nB,2\nTotal,3.5")).rejects.toThrow(/line 4: this row totals/);
    expect(await documentsIn("name,sales\nA,1.5\nB,2\nTotal,9")).toHaveLength(3);
  });

  test("a row past the size limit is refused", async () => {
    const reading = read(`a,b\n1,${"x".repeat(500)}`, { limits: { maxDocumentBytes: 100 } });
    await expect(reading).rejects.toMatchObject({ code: "LIMIT_EXCEEDED", details: { line: 2 } });
  });
});

describe("a column", () => {
  test.each([
    ["1|-2.5|1e+21|.5|1.5E3", [1, -2.5, 1e21, 0.5, 1500]],
    ["1,234.50|12|1,234,567|12,34,567", [1234.5, 12, 1234567, 1234567]],
    ["1.234,50|12,5|1\u00a0234,5|1'234,5", [1234.5, 12.5, 1234.5, 1234.5]],
    ["(12.50)|3-|\u22124|5|１２", [-12.5, -3, -4, 5, 12]],
    ["$1,200.00|-$3.50|$-1", [1200, -3.5, -1]],
    ["TRUE|false|", [true, false, undefined]],
    ['["a", "b"]|[]', [["a", "b"], []]],
    ["31/01/2024|1/2/2024", ["2024-01-31", "2024-02-01"]],
    ["1/31/24|1/2/70", ["2024-01-31", "1970-01-02"]],
    ["01.02.2024", ["2024-02-01"]],
    ["2024/1/31|31 Jan 2024|March 3rd, 2024|5-Sep-24", ["2024-01-31", "2024-01-31", "2024-03-03", "2024-09-05"]],
    ["1/31/2024 12:05 AM|2024-01-31 10:00:00+0100", ["2024-01-31T00:05:00", "2024-01-31T10:00:00+01:00"]],
    ["Wed, 31 Jan 2024 10:00:00 GMT", ["2024-01-31T10:00:00Z"]],
  ])("of %s is typed", async (cells, values) => {
    expect(await column(cells.split("|"))).toEqual(values);
  });

  test.each([
    "12|007",
    "+4930123456|+4940123456",
    "555 123 456",
    "030-1234|555-0100",
    "1|4111111111111111",
    "12E3|45E6",
    "(1999)|(2004)",
    "1.5|2,5",
    "$1|€2",
    "1.2.10|1.3.11",
    "31/01/2024|01/31/2024",
    "2024-02-30",
    "NA|NO|yes",
  ])("of %s stays text", async (cells) => {
    expect(await column(cells.split("|"))).toEqual(cells.split("|"));
  });

  test("with years of two digits lies in the likelier century, and says so", async () => {
    const soon = new Date().getFullYear() + 3;
    const cell = `18-Jun-${soon % 100}`;
    const { documents, warnings } = await read(`n,Date\na,18-Jun-66\nb,20-Jun-15\nc,${cell}`);
    expect(documents.map((row) => row.Date)).toEqual(["1966-06-18", "2015-06-20", `${soon - 100}-06-18`]);
    expect(warnings).toEqual([expect.stringMatching(/"18-Jun-66" on line 2.*century was guessed/)]);
    expect(await column([cell, "18.06.15"])).toEqual([`${soon}-06-18`, "2015-06-18"]);
    expect(await column([cell], { name: "Born" })).toEqual([`${soon - 100}-06-18`]);
  });

  test("of whole numbers and a pair such as 2,4 stays text, unless something shows a decimal comma", async () => {
    const cells = ["2", "2,4", "3"];
    expect(await column(cells)).toEqual(cells);
    for (const options of [{ decimal: "," }, { delimiter: ";" }, { name: "Price" }]) {
      expect(await column(cells, options)).toEqual([2, 2.4, 3]);
    }
    expect(await column([...cells, "0,5"])).toEqual([2, 2.4, 3, 0.5]);
  });

  test("loses a spreadsheet's guards, and keeps apostrophes of its own", async () => {
    const cells = ["'0200000000011", '="0123"', '=""', "\t00123", "'71", "'90s", "'Tis", "=A1"];
    expect(await column(cells)).toEqual(["0200000000011", "0123", undefined, "00123", "'71", "'90s", "'Tis", "=A1"]);
    expect(await column(["'AB-1", "'7"], { name: "Variant SKU" })).toEqual(["AB-1", "7"]);
  });

  test("of file extensions has no unit", async () => {
    expect((await read("a,b\nx,.png\ny,.txt")).warnings).toEqual([]);
    expect((await read("a,b\nx,.5 kg")).warnings).toEqual([expect.stringContaining("has a unit")]);
  });

  test("of codes stays text by its name", async () => {
    expect(await column(["10115"], { name: "Zip Code" })).toEqual(["10115"]);
    expect(await column(["1.1", "1.10"], { name: "id" })).toEqual(["1.1", "1.10"]);
  });

  test("is typed by its last value too, and the cause is named", async () => {
    const rows = Array.from({ length: 30_000 }, (_, row) => `${"x".repeat(40)},${row}`);
    const { documents, warnings } = await read(["name,code", ...rows, "last,A17"].join("\n"));
    expect([documents[0].code, documents.at(-1).code]).toEqual(["0", "A17"]);
    expect(warnings).toEqual([expect.stringContaining('"A17" on line 30002 is not a number')]);
  });

  test("of numbers reads n/a as no value, and says so", async () => {
    const { documents, warnings } = await read("name,price\nn/a,n/a\nb,2");
    expect(documents).toEqual([{ name: "n/a" }, { name: "b", price: 2 }]);
    expect(warnings).toEqual([expect.stringContaining('"n/a" on line 2')]);
  });

  test("whose decimal mark is in doubt stops the import, unless a flag or another column settles it", async () => {
    await expect(column(["1.234"], { delimiter: ";" })).rejects.toThrow(/line 2: "1.234" .* 1.234 or 1234.*--decimal/);
    expect(await column(["1.234"], { delimiter: ";", decimal: "," })).toEqual([1234]);
    expect(await documentsIn("a;b\n1.234;2,5")).toEqual([{ a: 1234, b: 2.5 }]);
    expect(await column(["1.234"])).toEqual([1.234]);
  });

  test("whose date order is in doubt does the same", async () => {
    await expect(column(["01/02/2024"])).rejects.toThrow(/2024-02-01 or 2024-01-02.*--date-order/);
    expect(await column(["01/02/2024"], { dateOrder: "mdy" })).toEqual(["2024-01-02"]);
    expect(await column(["01/02/03"], { dateOrder: "ymd" })).toEqual(["2001-02-03"]);
    expect(await documentsIn("a,b\n01/02/2024,31/01/2024")).toEqual([{ a: "2024-02-01", b: "2024-01-31" }]);
    await expect(column(["31/01/2024"], { dateOrder: "mdy" })).rejects.toThrow(/line 2: .*not a date.*--date-order/);
  });

  test("has the type that the settings declare", async () => {
    const declared = (type) => ({ fields: [{ name: "value", type }] });
    expect(await column(["12", "01/02/2024"], declared("STRING"))).toEqual(["12", "01/02/2024"]);
    expect(await column(["007", "1.5"], declared("NUMBER"))).toEqual([7, 1.5]);
    expect(await column(["yes", "0"], declared("BOOLEAN"))).toEqual([true, false]);
    await expect(column(["1", "many"], declared("NUMBER"))).rejects.toThrow(/line 3: "many" .* is not a number/);
  });

  test("of latitudes and one of longitudes also give a point", async () => {
    expect(await documentsIn("name,Latitude,Longitude\nOslo,59.9,10.7\nNowhere,,\nOff,95,0")).toEqual([
      { name: "Oslo", Latitude: 59.9, Longitude: 10.7, location: { lat: 59.9, lng: 10.7 } },
      { name: "Nowhere" },
      { name: "Off", Latitude: 95, Longitude: 0 },
    ]);
    const [taken] = await documentsIn("location,lat,lon\nOslo,59.9,10.7");
    expect(taken).toMatchObject({ location: "Oslo", coordinates: { lat: 59.9, lng: 10.7 } });
  });
});

test.skipIf(!hasSharedData)("csv-spectrum is read right, where an empty cell gives no field", async () => {
  const names = readdirSync(sharedPath("data/csv-spectrum/csvs"));
  expect(names.length).toBeGreaterThan(10);
  for (const name of names) {
    const expected = JSON.parse(readSharedText(`data/csv-spectrum/json/${name.replace(".csv", ".json")}`));
    const fields = Object.keys(expected[0]).map((key) => ({ name: key, type: "STRING" }));
    const filled = expected.map((row) => Object.fromEntries(Object.entries(row).filter(([, cell]) => cell !== "")));
    expect(await documentsIn(readFileSync(sharedPath(`data/csv-spectrum/csvs/${name}`)), { fields })).toEqual(filled);
  }
});
