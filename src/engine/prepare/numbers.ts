import { SiftqlError } from "../../core/errors.ts";
import { integerIn, numberIn } from "../../core/input.ts";

/** Far above any useful weight, and low enough that no product of weights overflows a 32-bit score. */
export const MAX_WEIGHT = 1_000_000;

const readCount = integerIn(0);
const readWeight = numberIn(0, MAX_WEIGHT);

/** A whole number from 0. Past `max` it is LIMIT_EXCEEDED. */
export function checkCount(value: number, name: string, max: number): number {
  if (readCount(value, name) <= max) return value;
  throw new SiftqlError("LIMIT_EXCEEDED", `${name} is ${value}, and the most allowed is ${max}.`, { limit: max });
}

/** A negative weight, down to -1, lowers the score. */
export function checkBoostWeight(weight = 1): number {
  return numberIn(-1, MAX_WEIGHT)(weight, "The weight of a boost");
}

export function checkWeight(weight: number | undefined, of: string): number {
  return weight === undefined ? 1 : readWeight(weight, `The weight of ${of}`);
}
