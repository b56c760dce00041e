/** Matches after leading apostrophes too, so that a value's own apostrophe survives an export and an import. */
const RUNS_AS_FORMULA = /^'*[=+\-@＝＋－＠]/;
const TEXT_FORMULA = /^="((?:[^"]|"")*)"$/;
/** `'007` and `'4006381333931`, but not `'71` or `'90s`. */
const GUARDED_DIGITS = /^['\t](?=0\d\d|\d.{3})\d[\d ./-]*(?:X|E\d+)?$/i;
/** As mongoexport writes an id in a table. */
const OBJECT_ID = /^ObjectId\("?([0-9a-f]{24})"?\)$/;

/** Spreadsheets show a cell that starts with an apostrophe as text, and never run it. */
export function guard(text: string): string {
  return RUNS_AS_FORMULA.test(text) ? `'${text}` : text;
}

export function unguard(cell: string): string {
  return cell[0] === "'" && RUNS_AS_FORMULA.test(cell) ? cell.slice(1) : cell;
}

/**
 * A cell without what other programs put around it to keep it text: `="007"`, `'007`. In a column of codes, any
 * apostrophe at the start is such a guard.
 */
export function bareText(cell: string, isCode: boolean): string {
  switch (cell[0]) {
    case "=":
      return TEXT_FORMULA.exec(cell)?.[1].replaceAll('""', '"') ?? cell;
    case "O":
      return OBJECT_ID.exec(cell)?.[1] ?? cell;
    case "'":
    case "\t":
      return isCode || GUARDED_DIGITS.test(cell) ? cell.slice(1) : unguard(cell);
    default:
      return cell;
  }
}
