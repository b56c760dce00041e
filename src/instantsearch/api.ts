import type { GeoPoint } from "./protocol.ts";

// The parts of siftql's GraphQL schema that this client uses.

export type FilterValue = string | number | boolean;

export type Comparison = "eq" | "ne" | "lt" | "lte" | "gt" | "gte";

export interface Filter extends Partial<Record<Comparison, FilterValue>> {
  and?: Filter[];
  or?: Filter[];
  not?: Filter;
  field?: string;
  near?: GeoPoint & { radius: number };
  within?: { north: number; south: number; east: number; west: number };
  polygon?: GeoPoint[];
}

export interface Sort {
  field?: string;
  distanceFrom?: GeoPoint;
  direction?: "ASC" | "DESC";
}

export interface Field {
  name: string;
  type: "STRING" | "NUMBER" | "BOOLEAN" | "DATE" | "GEO" | "JSON" | "VECTOR";
  returned: boolean;
}

export interface TextMatch {
  field: string;
  /** The value's place in the innermost list around it. */
  item: number | null;
  start: number;
  end: number;
  term: string;
}

export interface FoundHit {
  documentId: string;
  document: { data: Record<string, unknown> };
  matches: TextMatch[];
}

export interface Facet {
  values: { value: string; count: number }[];
}

export interface FieldStats {
  count: number;
  min: number;
  max: number;
  avg: number;
  sum: number;
}

export interface Found {
  total: number;
  tookMs: number;
  partial: boolean;
  hits?: FoundHit[];
  groups?: { total: number; groups?: { hits: FoundHit[] }[] };
  rules?: { data: unknown }[];
  [facet: `facet${number}`]: Facet | null | undefined;
  [stats: `stats${number}`]: FieldStats | null | undefined;
}

export function hasStats({ type }: Field): boolean {
  return type === "NUMBER" || type === "DATE";
}
