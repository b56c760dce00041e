import { lazyPackage } from "../text/lazy.ts";
import { harmless } from "./output.ts";

const stringWidth = lazyPackage<typeof import("string-width")>("string-width");
const cliTruncate = lazyPackage<typeof import("cli-truncate")>("cli-truncate");

/** Noncharacters, which no text is meant to hold, stand for a highlight's ends until the table is laid out. */
export const MARKS = { pre: "\ufdd0", post: "\ufdd1", escape: false };

const GAP = "  ";
const MIN_COLUMN_WIDTH = 12;

export interface Screen {
  width: number;
  colors: boolean;
}

export function currentScreen(): Screen {
  const { isTTY, columns } = process.stdout;
  return {
    width: (isTTY && columns) || Number.POSITIVE_INFINITY,
    colors: isTTY === true && process.stdout.hasColors(),
  };
}

/** Aligned columns under a header. The widest are cut until the table fits. */
export function table(header: readonly string[], rows: readonly string[][], screen = currentScreen()): string {
  const [pre, post] = screen.colors ? ["\x1b[1;33m", "\x1b[0m"] : ["[", "]"];
  const shown = (cell: string): string => harmless(cell).replaceAll(MARKS.pre, pre).replaceAll(MARKS.post, post);
  const lines = [header, ...rows].map((row) => row.map(shown));
  const widths = header.map((_, column) => lines.reduce((most, row) => Math.max(most, widthOf(row[column])), 0));
  let excess = widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length) - screen.width;
  for (; excess > 0 && Math.max(...widths) > MIN_COLUMN_WIDTH; excess--) widths[widths.indexOf(Math.max(...widths))]--;

  const [top, ...body] = lines.map((row) =>
    row
      .map((cell, column) => fit(cell, widths[column]))
      .join(GAP)
      .trimEnd(),
  );
  return [screen.colors ? `\x1b[2m${top}\x1b[0m` : top, ...body].join("\n");
}

function fit(cell: string, width: number): string {
  const kept = widthOf(cell) > width ? cliTruncate().default(cell, width) : cell;
  return kept + " ".repeat(Math.max(0, width - widthOf(kept)));
}

function widthOf(text: string): number {
  return stringWidth().default(text);
}
