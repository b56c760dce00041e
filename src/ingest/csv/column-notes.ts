import { quote } from "../../core/quote.ts";
import { bareText } from "./cell-guards.ts";
import { type ColumnKind, isCode, wordsOf } from "./column-kind.ts";
import type { ColumnProfile, Example } from "./column-profile.ts";

/** 1954 to 2064, counted in days from 1900. */
const SERIAL_DATES = { least: 20_000, most: 60_000 };
const DATE_NAME = /(^| )(date|day|added|created|updated|modified|published|released|born)( |$)/;
const WITH_UNIT = /^-?[.,]?\d[\d.,]* ?(%|°?[a-zµ]{1,3})$/i;

/** A warning, if the column was given a type that the user would not expect. */
export function noteOn(name: string, kind: ColumnKind, profile: ColumnProfile): string | undefined {
  const column = `column ${quote(name)}`;
  if (kind === "text") return whyText(column, name, profile);
  const placeholders = profile.kinds.get("placeholder");
  if (placeholders) {
    const more = placeholders.count > 1 ? `, and ${placeholders.count - 1} more like it,` : "";
    return `in ${column}, ${shown(placeholders.first)}${more} was read as no value. To keep it, declare the field a STRING.`;
  }
  if (kind !== "number") return undefined;
  const [currency] = profile.currencies;
  if (currency)
    return `${column} was read as numbers, without the ${currency}. To keep it, declare the field a STRING.`;
  const areSerials = profile.least >= SERIAL_DATES.least && profile.most <= SERIAL_DATES.most;
  if (!areSerials || !DATE_NAME.test(wordsOf(name))) return undefined;
  return `${column} was read as numbers. If they are a spreadsheet's serial dates, format them as dates and save again.`;
}

function whyText(column: string, name: string, profile: ColumnProfile): string | undefined {
  if (isCode(name)) return undefined;
  const { kinds, marks, orders } = profile;
  const misfit = marks.misfit ?? orders.misfit;
  if (misfit && kinds.size === 1)
    return `${column} was read as text: ${shown(misfit)} is not written like those before it.`;
  if (profile.currencies.size > 1) return `${column} was read as text, since it mixes currencies.`;
  const text = kinds.get("text");
  if (!text || /^[+\d]+$/.test(bareText(text.first.cell, false))) return undefined;
  const usual = profile.count("number") >= profile.count("date") ? "number" : "date";
  if (profile.count(usual) > text.count)
    return `${column} was read as text, since ${shown(text.first)} is not a ${usual}.`;
  if (!WITH_UNIT.test(text.first.cell) || !/[ .,%]/.test(text.first.cell)) return undefined;
  return `${column} was read as text, since ${shown(text.first)} has a unit. Only plain numbers sort and filter as numbers.`;
}

function shown({ cell, line }: Example): string {
  return `${quote(cell)} on line ${line}`;
}
