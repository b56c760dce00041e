import { dateOf } from "../../query/scales.ts";
import type { DateOrder } from "../options.ts";

const MONTHS = "january february march april may june july august september october november december".split(" ");
/** A two-digit year gets the latest century that puts it at most this many years in the future. */
export const YEARS_AHEAD = 20;
const THIS_YEAR = new Date().getFullYear();
const MAX_LENGTH = 64;

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const TIME = /(?:T|,? (?:at )?)(\d\d?):(\d\d)(:\d\d(?:\.\d+)?)? ?([ap]m)? ?(?:(z|utc|gmt)|([+-]\d\d):?(\d\d)?)?$/i;
const DIGITS = /^(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})$/;
const DAY_THEN_MONTH = /^(\d\d?)(?:st|nd|rd|th|\.)?[- ]([a-z]{3,9})\.?,?[- ](\d{4}|\d\d)$/i;
const MONTH_THEN_DAY = /^([a-z]{3,9})\.? (\d\d?)(?:st|nd|rd|th)?,? (\d{4}|(?<=, )\d\d)$/i;
const DOTTED_SHORT = /^\d\d\.\d\d\.\d\d$/;
const EAST_ASIAN = /^(\d{4})[年년] ?(\d\d?)[月월] ?(\d\d?)[日일]$/;

/** A cell as ISO 8601, for each order in which it is a date. */
export type DatesByOrder = Partial<Record<DateOrder, string>>;

export function datesByOrder(cell: string, yearsAhead = YEARS_AHEAD): DatesByOrder | undefined {
  if (cell.length > MAX_LENGTH) return undefined;
  if (!Number.isNaN(dateOf(cell)) && cell[10] !== " " && !/[+-]\d{4}$/.test(cell)) return inAnyOrder(cell);
  const text = cell.replace(/\s+/g, " ").replace(WEEKDAY, "");
  const time = TIME.exec(text);
  const clock = time ? clockOf(time) : "";
  const iso = (year: string, month: string, day: string): string | undefined => {
    const date = `${fullYear(year, THIS_YEAR + yearsAhead)}-${month.padStart(2, "0")}-${day.padStart(2, "0")}${clock}`;
    return Number.isNaN(dateOf(date)) ? undefined : date;
  };

  const day = text.slice(0, time?.index);
  const spelt = speltOut(day);
  if (spelt) return inAnyOrder(iso(...spelt));
  const [, first, separator, second, third] = DIGITS.exec(day) ?? [];
  if (first === undefined) return undefined;
  if (first.length === 4) return inAnyOrder(iso(first, second, third));
  // `1.2.10` is a version, and `10-20-30` a code, sooner than a date.
  if (third.length !== 4 && separator !== "/" && !DOTTED_SHORT.test(day)) return undefined;
  const dmy = iso(third, second, first);
  const mdy = iso(third, first, second);
  // Where dates have dots, the day comes first.
  if (separator === "." && dmy) return { dmy };
  return dmy || mdy || iso(first, second, third) ? { dmy, mdy, ymd: iso(first, second, third) } : undefined;
}

function inAnyOrder(date: string | undefined): DatesByOrder | undefined {
  return date === undefined ? undefined : { dmy: date, mdy: date, ymd: date };
}

function speltOut(text: string): [year: string, month: string, day: string] | undefined {
  const dayFirst = DAY_THEN_MONTH.exec(text);
  if (dayFirst) return [dayFirst[3], monthOf(dayFirst[2]), dayFirst[1]];
  const monthFirst = MONTH_THEN_DAY.exec(text);
  if (monthFirst) return [monthFirst[3], monthOf(monthFirst[1]), monthFirst[2]];
  const yearFirst = EAST_ASIAN.exec(text);
  return yearFirst ? [yearFirst[1], yearFirst[2], yearFirst[3]] : undefined;
}

/** "0" for a word that is no month. */
function monthOf(word: string): string {
  return String(MONTHS.findIndex((month) => month.startsWith(word.toLowerCase())) + 1);
}

function fullYear(year: string, latest: number): string {
  return year.length === 2 ? String(latest - ((latest - Number(year)) % 100)) : year;
}

function clockOf([, hour, minute, seconds = ":00", half, utc, zoneHour, zoneMinute = "00"]: RegExpExecArray): string {
  const hours = half === undefined ? Number(hour) : (Number(hour) % 12) + (half.toLowerCase() === "pm" ? 12 : 0);
  const zone = utc ? "Z" : zoneHour ? `${zoneHour}:${zoneMinute}` : "";
  return `T${String(hours).padStart(2, "0")}:${minute}${seconds}${zone}`;
}
