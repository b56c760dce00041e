import { crc32 } from "node:zlib";
import { badInput, type SiftqlError } from "../core/errors.ts";
import type { CursorPosition, OrderKey, PreparedSearch } from "./prepared-search.ts";
import type { PageInfo } from "./search-result.ts";

/*
 * A cursor is the base64url of a CRC-32 (4 bytes) and the JSON that it covers: [fingerprint, now, ...position].
 * It is not signed: a made-up one can only start a page somewhere else among the hits that the caller may see.
 */
const CHECKSUM_BYTES = 4;

export interface PageCursor {
  fingerprint: string;
  now: number;
  position: CursorPosition;
}

/** The cursors are written when they are read. They are own getters, which structuredClone and JSON both call. */
export function pageInfo(
  search: PreparedSearch,
  page: readonly { position: CursorPosition }[],
  hasNextPage: boolean,
): PageInfo {
  const first = page.at(0)?.position;
  const last = page.at(-1)?.position;
  const info: PageInfo = {
    hasNextPage,
    hasPreviousPage: search.offset > 0 || search.after !== undefined,
    get startCursor() {
      return first && writeCursor(search, first);
    },
    get endCursor() {
      return last && writeCursor(search, last);
    },
  };
  if (search.include.cursors) info.cursors = page.map(({ position }) => writeCursor(search, position));
  return info;
}

function writeCursor({ fingerprint, now }: PreparedSearch, position: CursorPosition): string {
  const bytes = Buffer.from(" ".repeat(CHECKSUM_BYTES) + JSON.stringify([fingerprint(), now, ...position]));
  bytes.writeUInt32BE(crc32(bytes.subarray(CHECKSUM_BYTES)));
  return bytes.toString("base64url");
}

export function readCursor(text: string): PageCursor {
  const bytes = Buffer.from(text, "base64url");
  const json = bytes.subarray(CHECKSUM_BYTES);
  if (json.length === 0 || bytes.readUInt32BE() !== crc32(json)) throw notACursor();
  const [fingerprint, now, ...position] = parseList(json.toString());
  if (typeof fingerprint !== "string" || !isFiniteNumber(now) || !position.every(isPositionValue)) throw notACursor();
  return { fingerprint, now, position };
}

/** The cursor's position, provided that it came from the search with this fingerprint and order. */
export function checkCursor(cursor: PageCursor, fingerprint: string, order: readonly OrderKey[]): CursorPosition {
  if (cursor.fingerprint !== fingerprint) {
    throw badInput("The cursor in after belongs to another query, filter or sort. Start again from the first page.", {
      argument: "after",
    });
  }
  const { position } = cursor;
  const misfits = order.some((key, place) => key.type !== "field" && typeof position[place] === "string");
  if (misfits || position.length < order.length) throw notACursor();
  return position;
}

function parseList(json: string): unknown[] {
  try {
    const value: unknown = JSON.parse(json);
    return Array.isArray(value) ? value : [];
  } catch {
    return [];
  }
}

function isFiniteNumber(value: unknown): value is number {
  return Number.isFinite(value);
}

function isPositionValue(value: unknown): value is CursorPosition[number] {
  return value === null || typeof value === "string" || isFiniteNumber(value);
}

function notACursor(): SiftqlError {
  return badInput("after is not a cursor. Pass a page's endCursor unchanged.", { argument: "after" });
}
