const COUNT = new Intl.NumberFormat("en");
/** Groups only from five digits, which leaves years alone. */
const NUMBER = new Intl.NumberFormat("en", { useGrouping: "min2", maximumSignificantDigits: 17 });
const SIZE = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const PERCENT = new Intl.NumberFormat("en", { style: "percent" });
const TIME_UNITS = Object.entries({ day: 86_400, hour: 3600, minute: 60 });
const BYTE_UNITS = ["B", "kB", "MB", "GB", "TB"];

export function formatCount(count: number): string {
  return COUNT.format(count);
}

export function countOf(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Leaves alone any text that is not exactly a number. */
export function formatNumber(text: string): string {
  return String(Number(text)) === text ? NUMBER.format(Number(text)) : text;
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.01 ? "<1%" : PERCENT.format(share || 0);
}

export function formatDistance(meters: number): string {
  return Math.round(meters) < 1000 ? `${Math.round(meters)} m` : `${SIZE.format(meters / 1000)} km`;
}

export function formatDuration(seconds: number): string {
  const [unit, length] = TIME_UNITS.find(([, length]) => seconds >= length) ?? ["second", 1];
  return countOf(Math.max(1, Math.round(seconds / length)), unit);
}

export function formatBytes(bytes: number): string {
  const rounded = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(Math.max(rounded, 1)) / 3), BYTE_UNITS.length - 1);
  return `${SIZE.format(rounded / 1000 ** power)} ${BYTE_UNITS[power]}`;
}

/** `specs.inStock` reads as `Specs › In stock`. */
export function labelOf(field: string): string {
  const label = field.split(".").map(spaced).join(" › ");
  return label.trim() || field;
}

function spaced(key: string): string {
  const words = key
    .replace(/(?<=\p{Ll})\p{Lu}(?=\p{Ll})/gu, (capital) => ` ${capital.toLowerCase()}`)
    .replace(/(?<=[^_])_(?=[^_])/g, " ");
  return capitalized(words);
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
