import type { JsonObject } from "../../src/core/json.ts";
import type { GeoPoint } from "../../src/query/geo/shapes.ts";

export const HITS = 20;
export const FACET_VALUES = 10;

/** A search in no engine's words. */
export interface Search {
  text: string;
  /** Any word may match, and no character is syntax. */
  question?: boolean;
  /** As a search box would send it, where the engine has a mode for that. */
  best?: boolean;
  /** These two as in `SearchOptions`. */
  semantic?: number;
  vector?: readonly number[];
  /** With the total, a highlighted title and a snippet. */
  fullPage?: boolean;
  facets?: readonly string[];
  filter?: { equal: { field: string; value: string }; atLeast: { field: string; value: number } };
  descending?: string;
  /** A number that favours a document among those that match about as well. */
  popularity?: string;
  distinct?: string;
  within?: GeoPoint & { radius: number };
  nearest?: GeoPoint;
}

/** All that any engine returns of a document. */
export interface Found {
  id: string;
  title: unknown;
}

export interface Contender {
  readonly name: string;
  /** Throws when the engine reports an error. */
  search(search: Search): Promise<Found[]> | Found[];
  /** The processor time that its process has used so far, where the system tells. */
  cpuMs?(): number | undefined;
}

export interface ImportCost {
  milliseconds: number;
  peakBytes?: number;
}

export interface Server extends Contender {
  /** Its data's folder. */
  readonly folder: string;
  peakBytes(): number | undefined;
  start(): Promise<void>;
  stop(): Promise<void>;
  /** Resolves when the engine says that the document is searchable. */
  write(document: JsonObject): Promise<void>;
}

/** An engine inside the harness's process. */
export interface Library extends Contender {
  readonly version: string;
  /** The workloads that it is timed on. */
  readonly workloads: readonly string[];
  readonly diskBytes?: number;
}
