import type { VNode } from "preact";
import type { Failure } from "../api/failure.ts";
import { countOf } from "../ui/format.ts";
import type { Outcome, Remark } from "./upload.ts";

/** The dialog's control for each import parameter that always has one. */
export const CONTROL_NAMES = {
  skipBad: "Skip rows that cannot be read",
  allowEmpty: "Replace even if no row can be read",
  retype: "Take the fields’ types from this file",
  idField: "Id column",
  groupBy: "Group rows by",
  encoding: "Encoding",
  delimiter: "Delimiter",
  headerRow: "Header line",
  quote: "Quotes",
  decimal: "Decimal mark",
  dateOrder: "Date order",
} as const;

const MOST_IDS = 5;

export function remarkOf({ message, extensions }: Failure): Remark {
  const { text = message, parameters = [] } = extensions as Partial<Remark>;
  return { text, parameters };
}

/** A message that advises the dialog's controls, where the server's advises parameters. */
export function withControls({ text, parameters }: Remark): string {
  const controls = Object.entries(CONTROL_NAMES).filter(([parameter]) => parameters.includes(parameter));
  return controls.length > 0 ? `${text} See ${controls.map(([, name]) => `“${name}”`).join(" and ")}.` : text;
}

export function describeRepeats({ repeated: { count, ids } }: Outcome): string[] {
  if (count === 0) return [];
  const shown =
    ids
      .slice(0, MOST_IDS)
      .map((id) => `“${id}”`)
      .join(", ") + (count > MOST_IDS ? ", …" : "");
  return [`${countOf(count, "id")} came more than once (${shown}). Only the last row of each is kept.`];
}

export function Remarks({ texts }: { texts: readonly string[] }): VNode | null {
  if (texts.length === 0) return null;
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a list that scrolls needs the focus
    <ul class="remarks" aria-label="Remarks" tabIndex={0}>
      {texts.map((text) => (
        <li>{text}</li>
      ))}
    </ul>
  );
}
