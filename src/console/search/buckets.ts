export interface Spread {
  min: number;
  max: number;
  avg: number;
}

const MOST_BUCKETS = 28;
/** When the mean lies this close to the low end, even steps would put nearly everything in the first bar. */
const SKEW = 1 / 10;
/** Past these, floating point has no round steps to offer, and the field gets no histogram. */
const LARGEST = 1e18;
const FINEST = 1e-12;
const ROUND = [1, 2, 5];
const DAY_MS = 86_400_000;

/** Round, ascending numbers that cut a field's values into the bars of a histogram. */
export function numberEdges(spread: Spread, whole: boolean): number[] {
  const { min, max, avg } = spread;
  const size = Math.max(Math.abs(min), Math.abs(max));
  if (size > LARGEST || max - min < Math.max(size, 1) * FINEST) return [];
  const isSkewed = min >= 0 && avg - min < (max - min) * SKEW && max > min * 100;
  return isSkewed ? growingEdges(spread, whole) : evenEdges(spread, whole);
}

/** The same for dates in milliseconds, as days. */
export function dayEdges({ min, max }: Spread): string[] {
  const first = Math.floor(min / DAY_MS);
  const days = Math.floor(max / DAY_MS) - first;
  const step = Math.ceil(days / MOST_BUCKETS);
  if (step === 0) return [];
  return Array.from({ length: Math.ceil(days / step) + 1 }, (_, at) => dayOf((first + at * step) * DAY_MS));
}

/** Leaves alone a text that is no day, for the server to refuse. */
export function dayAfter(day: string): string {
  const time = Date.parse(day);
  return Number.isNaN(time) ? day : dayOf(time + DAY_MS);
}

function dayOf(time: number): string {
  return new Date(time).toISOString().split("T")[0];
}

function evenEdges({ min, max }: Spread, whole: boolean): number[] {
  const least = Math.max((max - min) / MOST_BUCKETS, whole ? 1 : 0);
  const [step] = roundNumbers(least, least * 10);
  const first = Math.floor(tidy(min / step));
  const length = Math.ceil(tidy(max / step)) - first + 1;
  return Array.from({ length }, (_, at) => tidy((first + at) * step));
}

function growingEdges({ min, max, avg }: Spread, whole: boolean): number[] {
  const lowest = Math.max(min, avg / 100, max / 1e8, whole ? 1 : 0);
  const inner = roundNumbers(lowest, max).filter((edge) => edge > min && edge < max);
  return [0, ...inner, roundNumbers(max, max * 10)[0]];
}

/** Of 1, 2, 5, 10, 20, 50 and so on, those in a range. */
export function roundNumbers(from: number, to: number): number[] {
  const first = Math.floor(Math.log10(from));
  const length = Math.floor(Math.log10(to)) - first + 1;
  const all = Array.from({ length }, (_, at) => ROUND.map((digit) => Number(`${digit}e${first + at}`))).flat();
  return all.filter((number) => number >= from && number <= to);
}

/** Drops the dust of binary fractions: 0.30000000000000004 is 0.3. */
function tidy(number: number): number {
  return Number(number.toPrecision(15));
}
