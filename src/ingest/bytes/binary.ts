import { faultAt } from "../reading.ts";
import { peek } from "./head.ts";

export const ZIP_SIGNATURE = "PK\x03\x04";

/** The first bytes, as Latin-1, of binary files that people try to import, and the advice for each. */
const NOT_TEXT = [
  [ZIP_SIGNATURE, "a zip archive. Unpack it"],
  ["\xd0\xcf\x11\xe0", "an .xls workbook, or one with a password. Save it as .xlsx without one, or as CSV"],
  ["SQLite format 3\0", "a SQLite database. Use `siftql follow` to index one of its tables"],
  ["%PDF-", "a PDF. Convert it to text"],
  ["PAR1\x15", "a Parquet file. Convert it to NDJSON or CSV"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it"],
  ["\xfd7zXZ", "compressed with xz. Unpack it"],
  ["\xff\xfe\0\0", "in UTF-32. Save it as UTF-8"],
  ["\0\0\xfe\xff", "in UTF-32. Save it as UTF-8"],
];
const LONGEST_SIGNATURE = 16;

export async function* refusingBinary(chunks: AsyncGenerator<Buffer>, source: string): AsyncGenerator<Buffer> {
  const { head, all } = await peek(chunks, LONGEST_SIGNATURE);
  const start = head.toString("latin1", 0, LONGEST_SIGNATURE);
  const binary = NOT_TEXT.find(([signature]) => start.startsWith(signature));
  if (binary) throw faultAt(source, undefined, `this file is ${binary[1]}.`);
  yield* all;
}
