import { basename } from "node:path";
import type { Progress } from "../ingest/options.ts";
import type { RebuildProgress } from "../sqlite/options.ts";
import { counted, harmless } from "./output.ts";

const BAR_WIDTH = 24;
const REDRAW_MS = 80;
const ERASE_LINE = "\r\x1b[K";

type Terminal = Pick<NodeJS.WriteStream, "isTTY" | "columns" | "write">;

/** One line that is drawn over and over, and only on a terminal. */
export class ProgressBar {
  readonly #terminal: Terminal;
  #drawnAt: number | undefined;

  constructor(terminal: Terminal = process.stderr) {
    this.#terminal = terminal;
  }

  show({ source, share, documents }: Progress): void {
    const now = Date.now();
    if (!this.#terminal.isTTY || (share < 1 && now - (this.#drawnAt ?? 0) < REDRAW_MS)) return;
    this.#drawnAt = now;
    const bar = "█".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
    const line = `${bar} ${Math.floor(share * 100)}%  ${counted(documents, "document")}  ${harmless(basename(source))}`;
    this.#terminal.write(ERASE_LINE + line.slice(0, (this.#terminal.columns || 80) - 1));
  }

  clear(): void {
    if (this.#drawnAt !== undefined) this.#terminal.write(ERASE_LINE);
    this.#drawnAt = undefined;
  }
}

/** Says why a command waits: once, and then with a bar on a terminal, or else with a line for each further tenth. */
export function rebuildReporter(terminal: Terminal = process.stderr): (progress: RebuildProgress) => void {
  const bar = new ProgressBar(terminal);
  const tenths = new Map<string, number>();
  return ({ index, documents, total, ended }) => {
    if (ended) {
      tenths.delete(index);
      return bar.clear();
    }
    if (total === 0) return;
    const tenth = Math.floor((documents / total) * 10);
    if (!tenths.has(index) || (!terminal.isTTY && tenth !== tenths.get(index))) {
      const done = `${documents.toLocaleString("en")} of ${counted(total, "document")}`;
      terminal.write(`Rebuilding index "${harmless(index)}" for this version of siftql: ${done}.\n`);
    }
    tenths.set(index, tenth);
    bar.show({ source: index, share: documents / total, documents });
  };
}
