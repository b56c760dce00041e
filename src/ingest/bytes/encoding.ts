import { isAscii, isUtf8 } from "node:buffer";
import { TextDecoder } from "node:util";
import { badInput, type SiftqlError } from "../../core/errors.ts";
import type { Question } from "../options.ts";
import { type Reading, unanswered } from "../reading.ts";

/** With more code pages to choose from, the detector takes one short Western file in eight for Greek or Russian. */
const DETECTED = ["utf-8", "utf-16-le", "utf-16-be", "cp1252"];
const OFFERED = ["windows-1252", "windows-1250", "windows-1251", "shift_jis", "gb18030", "big5", "euc-kr"];
const BYTE_ORDER_MARKS = { efbbbf: "utf-8", fffe: "utf-16le", feff: "utf-16be" };
/** Western text has an accented letter here and there. Other scripts, read as Western, are runs of them. */
const FOREIGN_RUN = /[^\0-\x7f]{4}/;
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
    // ASCII is the same in all of them, so the first chunk that holds anything else decides.
    if (encoding || !isAscii(chunk) || chunk.includes(0)) decoder ??= decoderOf(await encodingOf(chunk, encoding));
    const bytes = decoder ? decode(decoder, chunk) : chunk;
    if (!encoding && decoder?.encoding === "windows-1252") {
      if (FOREIGN_RUN.test(bytes.toString())) throw invalid("utf-8", bytes.toString(), FOREIGN_RUN);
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
  // The detector takes a tenth of a second to load.
  if (isUtf8(chunk) && !chunk.includes(0)) return "utf-8";
  const { chardet } = await import("jschardet");
  const { encoding } = chardet.detect(chunk, { includeEncodings: DETECTED, maxBytes: chunk.length });
  return encoding?.replace("16-", "16") ?? "utf-8";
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
