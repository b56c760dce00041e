/**
 * A column holds each value as text, whatever its type, so that a field's type decides only how it is read:
 *
 *   12.5, true, Drama      a number, a boolean or a string of up to 128 units, as it is written
 *   ␀ hash                 a longer string, which is read from the document when its text is needed
 *   ␁ lat,lng              a point; an area is north,west,south,east
 */
import { hash } from "node:crypto";
import type { GeoBox } from "../../query/geo/shapes.ts";

const MAX_WHOLE_LENGTH = 128;
const HASHED = "\u0000";
const PLACE = "\u0001";
/** Of SHA-256 in base64: 120 bits. */
const HASH_LENGTH = 20;

export function needsHash(text: string): boolean {
  return text.length > MAX_WHOLE_LENGTH || isHashed(text) || isPlace(text);
}

export function textKey(text: string): string {
  return needsHash(text) ? HASHED + hash("sha256", text, "base64").slice(0, HASH_LENGTH) : text;
}

export function placeKey({ north, west, south, east }: GeoBox): string {
  return north === south && west === east ? `${PLACE}${north},${west}` : `${PLACE}${north},${west},${south},${east}`;
}

export function isHashed(key: string): boolean {
  return key.charCodeAt(0) === 0;
}

export function isPlace(key: string): boolean {
  return key.charCodeAt(0) === 1;
}

export function boxOf(key: string): GeoBox {
  const [north, west, south = north, east = west] = key.slice(1).split(",").map(Number);
  return { north, south, east, west };
}
