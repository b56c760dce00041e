import { badInput } from "../../core/errors.ts";
import type { ImportRequest } from "../writes.ts";

/** Refuses a replacement that would empty its index only because every row was bad. */
export function checkSomeLeft(
  { index, replace, allowEmpty }: Pick<ImportRequest, "index" | "replace" | "allowEmpty">,
  { kept, skipped }: { kept: number; skipped: number },
): void {
  if (!replace || allowEmpty || kept > 0 || skipped === 0) return;
  const fault = `Every row was bad and was skipped, which would leave "${index}" empty, so nothing was changed.`;
  throw badInput(`${fault} Mend the rows, or pass --allow-empty.`, { index });
}
