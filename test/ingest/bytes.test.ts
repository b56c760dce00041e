import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { SiftqlError } from "../../src/core/errors.ts";
import { formatOfContentType, formatOfPath } from "../../src/ingest/formats.ts";
import { documentsIn, read, readUnparsed } from "../support/reading.ts";

const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) => Buffer.from(text.replace("€", "\x80").replace("’", "\x92"), "latin1");

const ENCODINGS = [
  ["UTF-8 with a mark", (text) => `\ufeff${text}`],
  ["UTF-16LE", (text) => utf16(`\ufeff${text}`)],
  ["UTF-16BE", (text) => utf16(`\ufeff${text}`).swap16()],
  ["UTF-16 without a mark", utf16],
  ["Windows-1252", windows1252],
  ["gzip", (text) => gzipSync(text)],
  ["gzipped UTF-16", (text) => gzipSync(utf16(`\ufeff${text}`))],
];

test.each(ENCODINGS)("CSV and JSON are read in %s", async (_, encode) => {
  const documents = [{ name: "Café d’Or", note: "5 € off" }];
  expect(await documentsIn(encode("name,note\nCafé d’Or,5 € off\n"))).toEqual(documents);
  expect(await documentsIn(encode(JSON.stringify(documents)))).toEqual(documents);
});

test("a first accent far into the file still decides the encoding", async () => {
  const { documents, warnings } = await read(windows1252(`${`{"a":"${"x".repeat(999)}"}\n`.repeat(1_200)}{"a":"é"}`));
  expect(documents.at(-1)).toEqual({ a: "é" });
  expect(warnings).toEqual([expect.stringContaining("Windows-1252")]);
});

test.each(["£5 off", "Señor", "20°C", "à la", "Café\0", "\x1b[32mCafé"])(
  "a lone %j is read as Western",
  async (name) => {
    for (const encode of [windows1252, Buffer.from]) {
      expect(await documentsIn(encode(`BM,name\nx,${name}\n`))).toEqual([{ BM: "x", name }]);
    }
  },
);

test("another script in an old encoding is not read as Western", async () => {
  const moscow = Buffer.from("id,city\n1,\xcc\xee\xf1\xea\xe2\xe0\n", "latin1");
  await expect(read(moscow)).rejects.toThrow(/line 2: .*--encoding/);
  expect(await documentsIn(moscow, { encoding: "windows-1251" })).toEqual([{ id: 1, city: "Москва" }]);
  await expect(read(moscow, { encoding: "klingon" })).rejects.toThrow(/Unknown encoding/);
});

test("a stray byte in UTF-8 is named by its line", async () => {
  const mixed = Buffer.concat([Buffer.from("id,name\n1,Café\n"), windows1252("2,Café\n")]);
  await expect(read(Buffer.concat([mixed, windows1252("3,Müller Größe\n".repeat(9))]))).rejects.toThrow(
    /not valid UTF-8/,
  );
  await expect(read(mixed)).rejects.toThrow(/line 3: this is not valid UTF-8/);
});

test("what is not text, or is cut short, is called what it is", async () => {
  await expect(read("PK\x03\x04rest")).rejects.toThrow(/zip archive is damaged/);
  await expect(read("<?xml version='1.0'?><a/>")).rejects.toThrow(/XML/);
  await expect(read(gzipSync("a,b\n1,2\n").subarray(0, -6))).rejects.toThrow(/gzip data is damaged or cut short/);
});

test("a format is known by extension or by content type", () => {
  expect(["a.CSV", "a.jsonl.gz", "a.geojson", "a.dat"].map(formatOfPath)).toEqual(["csv", "ndjson", "json", undefined]);
  const types = ["text/csv; charset=utf-8", "application/x-ndjson", "application/geo+json", "text/plain"];
  expect(types.map(formatOfContentType)).toEqual(["csv", "ndjson", "json", undefined]);
});

test("whatever the bytes, a reader gives documents or an error with a code", async () => {
  const pieces = [...'{}[]",;:\t\n\r\\ \0é', "1", "1,5", "1.234", "01/02/03", "id", "sep=", '"a":', "true", "a:json"];
  const text = fc.array(fc.constantFrom(...pieces), { maxLength: 40 }).map((parts) => parts.join(""));
  const encoded = fc.tuple(text, fc.constantFrom(...ENCODINGS)).map(([content, [, encode]]) => encode(content));
  const options = fc.record(
    { format: fc.constantFrom("csv", "tsv", "json", "ndjson"), skipBad: fc.boolean(), headerRow: fc.nat(3) },
    { requiredKeys: [] },
  );
  const property = fc.asyncProperty(fc.oneof(text, encoded, fc.uint8Array()), options, async (content, given) => {
    await readUnparsed(content, given).catch((error) => expect(error).toBeInstanceOf(SiftqlError));
  });
  await fc.assert(property, { numRuns: 1_000 });
});
