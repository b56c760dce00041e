/** An ASCII sign or a whole UTF-8 character. No link escapes a letter or a digit, so `10%50ml` holds no escape. */
const ESCAPE =
  /%(?:2[\da-f]|[357][b-f]|3a|[46]0)|%[cd][\da-f]%[89ab][\da-f]|%e[\da-f](?:%[89ab][\da-f]){2}|%f0(?:%[89ab][\da-f]){3}/gi;
const IN_LINK = /(?<=(?::\/\/|\bwww\.)\S{0,300})/y;
/** A soft hyphen, which neither begins nor ends a word, and is folded away. */
const PADDING = "\u00ad";

/** Whether a web address runs up to this offset. */
export function isInLink(text: string, offset: number): boolean {
  IN_LINK.lastIndex = offset;
  return IN_LINK.test(text);
}

/** The text with its percent-escapes decoded, and padded so that every offset stays what it was. */
export function withoutEscapes(text: string): string {
  if (!text.includes("%")) return text;
  return text.replace(ESCAPE, (escaped) => {
    const character = Buffer.from(escaped.replaceAll("%", ""), "hex").toString();
    // An apostrophe ties a word together only when a letter follows it at once.
    return character === "'" ? character.padStart(escaped.length, PADDING) : character.padEnd(escaped.length, PADDING);
  });
}
