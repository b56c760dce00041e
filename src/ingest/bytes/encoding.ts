import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { badInput, type SiftqlError } from "../../core/errors.ts";
import type { Question } from "../options.ts";
import { type Reading, unanswered } from "../reading.ts";

/** With more code pages to choose from, the detector takes one short Western file in eight for Greek or Russian. */
const NARROW = ["cp1252", "utf-8"];
const WIDE = ["utf-16-le", "utf-16-be"];
/** ASCII characters in a row, as UTF-16 has them. */
const WIDE_TEXT = /\0[^\0]\0[^\0]/;
const WIDE_TEXT_BYTES = 512;
const OFFERED = ["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gb18030", "big5", "euc-kr"];
const BYTE_ORDER_MARKS = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };
/** Signs that Windows-1252 was the wrong guess: a run of accented letters (another script), or `Ã©` (UTF-8). */
const MOJIBAKE = /[^\0-\x7f]{4}|[ÂÃ][\xa0-\xbf]|â€/;
const QUESTION: Question = {
  parameter: "encoding",
  text: "Which encoding is the file in?",
  choices: OFFERED.map((value) => ({ value })),
};

/** Text in any encoding as valid UTF-8, without its byte order mark. */
export async function* asUtf8(
  chunks: AsyncIterable<Buffer>,
  source: string,
  { encoding, warn }: Pick<Reading, "encoding" | "warn">,
): AsyncGenerator<Buffer> {
  let decoder: TextDecoder | undefined;
  let line = 1;

  function decode(decoder: TextDecoder, chunk?: Buffer): Buffer {
    try {
      if (decoder.encoding === "utf-8" && chunk && chunk[0] !== 0xef && isUtf8(chunk) && !decoder.decode())
        return chunk;
      return Buffer.from(decoder.decode(chunk, { stream: chunk !== undefined }));
    } catch {
      throw invalid(decoder.encoding, new TextDecoder(decoder.encoding).decode(chunk), /(?<=.)\ufffd/s);
    }
  }

  function invalid(name: string, text: string, damage: RegExp): SiftqlError {
    const badLine = line + countLines(Buffer.from(text.split(damage, 1)[0]));
    const advice = "Name the encoding with --encoding, such as windows-1252, windows-1251 or shift_jis.";
    return unanswered(source, badLine, `this is not valid ${name.toUpperCase()}. ${advice}`, QUESTION);
  }

  for await (const chunk of chunks) {
    // ASCII reads the same in every candidate encoding, so the first chunk with any other byte decides.
    if (encoding || !isAscii(chunk) || chunk.includes(0)) decoder ??= decoderOf(await encodingOf(chunk, encoding));
    const bytes = decoder ? decode(decoder, chunk) : chunk;
    if (!encoding && decoder?.encoding === "windows-1252") {
      if (MOJIBAKE.test(bytes.toString())) throw invalid("utf-8", bytes.toString(), MOJIBAKE);
      const message = `${source} is not UTF-8, and was read as Windows-1252. If that is wrong, pass --encoding.`;
      warn(message, { ...QUESTION, assumed: decoder.encoding });
    }
    line += countLines(bytes);
    yield bytes;
  }
  if (decoder) yield decode(decoder);
}

async function encodingOf(chunk: Buffer, given: string | undefined): Promise<string> {
  const start = chunk.toString("hex", 0, 3);
  const known = Object.entries(BYTE_ORDER_MARKS).find(([mark]) => start.startsWith(mark))?.[1] ?? given;
  if (known) return known;
  const isWide = WIDE_TEXT.test(chunk.toString("latin1", 0, WIDE_TEXT_BYTES));
  // The detector takes a tenth of a second to load.
  if (!isWide && isUtf8(chunk)) return "utf-8";
  const { detect } = await import("jschardet");
  const evidence = isWide ? chunk : chunk.subarray(chunk.findIndex((byte) => byte > 0x7f));
  const candidates = isWide ? WIDE : NARROW;
  return (detect(evidence, { detectEncodings: candidates }).encoding ?? candidates[0]).replace("16-", "16");
}

function decoderOf(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    throw badInput(`Unknown encoding "${encoding}". Try utf-8, utf-16le, windows-1252, windows-1251 or shift_jis.`);
  }
}

function countLines(bytes: Buffer): number {
  let count = 0;
  for (let at = bytes.indexOf(0x0a); at >= 0; at = bytes.indexOf(0x0a, at + 1)) count++;
  return count;
}
