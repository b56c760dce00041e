const SEPARATOR = 1;
export const LETTER = 2;
export const DIGIT = 3;
/** A mark or an invisible character: it continues a word but begins none. */
const EXTENDER = 4;
/** A letter of a script that is written without spaces. */
export const UNSPACED = 5;
/** An emoji or a fraction, which is a word by itself. */
export const SYMBOL = 6;

/** The first that matches decides. Signs such as ® count as emoji in Unicode, and ʼ as a letter; here they do not. */
const CLASSES: readonly [RegExp, number][] = [
  [/[©®™‼⁉ʼʻ\u200b]/u, SEPARATOR],
  [/[\p{M}\p{Default_Ignorable_Code_Point}\uff9e\uff9f]/u, EXTENDER],
  [/[\p{Extended_Pictographic}\p{Regional_Indicator}¼-¾⅐-⅞]/u, SYMBOL],
  [
    /(?=[\p{L}\p{Nl}])[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}\p{sc=Thai}\p{sc=Laoo}\p{sc=Khmr}\p{sc=Mymr}ーｰ〆]/u,
    UNSPACED,
  ],
  [/\p{N}/u, DIGIT],
  [/\p{L}/u, LETTER],
];

/** Filled in as characters are met. */
const classes = new Uint8Array(0x110000);

/** What the character at an offset is to a word. Past either end of the text there are only separators. */
export function classAt(text: string, offset: number): number {
  const codePoint = text.codePointAt(offset);
  if (codePoint === undefined) return SEPARATOR;
  classes[codePoint] ||= CLASSES.find(([pattern]) => pattern.test(String.fromCodePoint(codePoint)))?.[1] ?? SEPARATOR;
  return classes[codePoint];
}

export function widthAt(text: string, offset: number): number {
  return (text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1;
}

export function beginsWord(text: string, offset: number): boolean {
  const kind = classAt(text, offset);
  return kind === LETTER || kind === DIGIT;
}

export function continuesWord(text: string, offset: number): boolean {
  const kind = classAt(text, offset);
  return kind === LETTER || kind === DIGIT || kind === EXTENDER;
}

/** Whether a cut at this offset would split a word, a character from its marks, or a surrogate pair. */
export function isInsideWord(text: string, offset: number): boolean {
  if (offset === 0) return false;
  if (widthAt(text, offset - 1) === 2 || classAt(text, offset) === EXTENDER) return true;
  return beginsWord(text, offset) && continuesWord(text, offset - widthAt(text, offset - 2));
}
