import type { Reading } from "../reading.ts";
import { refusingBinary } from "./binary.ts";
import { asUtf8 } from "./encoding.ts";
import { gunzipped } from "./gunzip.ts";
import { peek } from "./head.ts";
import type { Source } from "./source.ts";

/** Enough for a title, a header and some rows. */
const HEAD_BYTES = 256 * 1024;

/** A source as UTF-8, whatever its compression and encoding. */
export interface Text {
  name: string;
  /** How it starts, to tell its format and layout from. */
  head: string;
  /** Whether `head` is all of it. */
  isShort: boolean;
  /** Reads from the start. A reader that takes several passes says which stretch of the progress each is. */
  read(from?: number, to?: number): AsyncGenerator<Buffer>;
}

export function decoded(
  bytes: AsyncGenerator<Buffer>,
  name: string,
  reading: Pick<Reading, "encoding" | "warn">,
): AsyncGenerator<Buffer> {
  return asUtf8(refusingBinary(gunzipped(bytes, name), name), name, reading);
}

export async function textOf(source: Source, reading: Pick<Reading, "encoding" | "warn" | "advance">): Promise<Text> {
  const { name } = source;
  const utf8 = (bytes: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> => decoded(bytes, name, reading);

  async function* metered(from: number, to: number): AsyncGenerator<Buffer> {
    let position = 0;
    for await (const chunk of source.read()) {
      position += chunk.length;
      reading.advance(name, from + ((to - from) * position) / source.size);
      yield chunk;
    }
  }

  const start = utf8(source.read(HEAD_BYTES));
  const { head } = await peek(start, HEAD_BYTES);
  await start.return(undefined);
  return {
    name,
    head: head.toString("utf8", 0, HEAD_BYTES),
    isShort: head.length < HEAD_BYTES,
    read: (from = 0, to = 1) => utf8(metered(from, to)),
  };
}
