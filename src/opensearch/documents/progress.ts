import { SiftqlError } from "../../core/errors.ts";
import { quote } from "../../core/quote.ts";
import type { BulkOutcome } from "../services/bulk.ts";
import { diskFull, type Failure, isDiskBlock, SIZE_ADVICE } from "../services/failure.ts";
import type { Step } from "./apply.ts";

const MAX_WARNINGS = 10;
const MAX_NAMED = 10;

/** What has come of a write so far. OpenSearch has no transactions, so a failure must say what it leaves behind. */
export class Progress {
  /** Marks the documents of an import. Its ids are only counted, since they may be any number. */
  readonly writer: string | undefined;
  readonly ids: string[] = [];
  readonly warnings: string[] = [];
  count = 0;
  cursor: string | undefined;
  /** Sent, with no answer yet. */
  inDoubt: string[] = [];
  readonly #repeats = new Set<string>();
  readonly #failed: { id: string; error: Failure; status: number }[] = [];

  constructor(writer?: string) {
    this.writer = writer;
  }

  note({ version: { id }, earlierWriter }: Step, { status, error }: BulkOutcome): void {
    if (error) this.#failed.push({ id, error, status });
    else if (this.writer === undefined) this.count = this.ids.push(id);
    else if (earlierWriter === this.writer) this.#repeats.add(id);
    else this.count++;
  }

  /** Only the last of the same id in a batch becomes a step. */
  noteRepeatsIn(batch: readonly { id: string }[]): void {
    const seen = new Set<string>();
    for (const { id } of batch) (seen.has(id) ? this.#repeats : seen).add(id);
  }

  get repeated(): { count: number; ids: string[] } {
    return { count: this.#repeats.size, ids: [...this.#repeats].slice(0, MAX_NAMED) };
  }

  warn(warnings: readonly string[]): void {
    for (const warning of warnings) {
      if (this.warnings.length < MAX_WARNINGS && !this.warnings.includes(warning)) this.warnings.push(warning);
    }
  }

  throwIfAnyFailed(): void {
    if (this.#failed.length === 0) return;
    const failed = this.#failed.map(({ id, error }) => ({ id, reason: error.type }));
    if (this.#failed.some(({ status, error }) => isDiskBlock(status, error))) {
      const { code, message, details } = diskFull();
      throw new SiftqlError(code, message, { ...details, failed });
    }
    const named = failed.slice(0, MAX_NAMED).map(({ id, reason }) => `${quote(id)} (${reason})`);
    const more = this.#failed.length > MAX_NAMED ? ` and ${this.#failed.length - MAX_NAMED} more` : "";
    const message = `OpenSearch did not take these documents: ${named.join(", ")}${more}.`;
    const allAre = (status: number): boolean => this.#failed.every((one) => one.status === status);
    if (allAre(413)) throw new SiftqlError("LIMIT_EXCEEDED", `${message} ${SIZE_ADVICE}`, { failed });
    throw new SiftqlError(allAre(400) ? "BAD_USER_INPUT" : "UNAVAILABLE", message, { failed });
  }
}

/** Adds to an error what the writes had done when it struck. */
export function withProgress(error: unknown, writes: readonly Progress[]): unknown {
  const count = writes.reduce((sum, write) => sum + write.count, 0);
  const inDoubt = writes.flatMap((write) => write.inDoubt);
  if (!(error instanceof SiftqlError) || count + inDoubt.length === 0) return error;
  const doubt = inDoubt.length > 0 ? `, and ${inDoubt.length} may have been` : "";
  const message = `${error.message} ${count} of the documents had been written by then${doubt}. It is safe to send the whole write again.`;
  return new SiftqlError(error.code, message, { ...error.details, written: writes.map(({ ids }) => ids), inDoubt });
}
