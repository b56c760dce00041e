import type { Text } from "../bytes/text.ts";
import type { Reading, Rows } from "../reading.ts";
import { layoutOf } from "./layout.ts";
import { readTable } from "./read-table.ts";
import { type CsvRecord, readRecords } from "./records.ts";

export function readCsv(text: Text, reading: Reading): Rows {
  const layout = layoutOf(text, reading);
  const place = { source: text.name, line: layout.firstLine };
  const batches = (from: number, to: number): AsyncIterable<CsvRecord[]> =>
    readRecords(after(layout.firstByte, text.read(from, to)), layout, place, reading.limits);
  return readTable({ ...layout, name: text.name, batches }, reading);
}

async function* after(skipped: number, chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let position = 0;
  for await (const chunk of chunks) {
    yield chunk.subarray(Math.max(0, skipped - position));
    position += chunk.length;
  }
}
