import type { JsonObject } from "../core/json.ts";
import type { Filter } from "../query/filter.ts";
import type { IndexSettingsInput } from "./settings.ts";

/** `upsert` creates the index when it is missing. `patch` takes JSON Merge Patches of documents that exist. */
export type Write =
  | { index: string; upsert: readonly unknown[] }
  | { index: string; patch: readonly unknown[]; skipMissing?: boolean }
  | { index: string; delete: readonly string[] }
  | { index: string; deleteWhere: Filter };

export interface WriteResult {
  /** The index's own name, also when it was reached by an alias. */
  indexName: string;
  count: number;
  ids: string[];
  /** With `skipMissing`, the ids that no document had. */
  skipped: string[];
  /** The place of this write's last change in the change log. */
  cursor: string;
  warnings: string[];
}

export interface ImportRequest {
  index: string;
  /** Read once, batch by batch. If it throws, nothing is imported. */
  documents: AsyncIterable<readonly ImportedDocument[]> | Iterable<readonly ImportedDocument[]>;
  /** Applied with the documents, in the same commit. */
  settings?: IndexSettingsInput;
  /** Swaps the index's documents for these, in place of adding to them. */
  replace?: boolean;
  /** With `replace`: forgets the fields that earlier documents brought, and infers them from these. */
  retype?: boolean;
  /** Given, a document that cannot be stored is reported here and left out, in place of failing the import. */
  onBadDocument?: (message: string) => void;
  /** Lets `replace` empty the index when every document was bad. Without it, that is an error. */
  allowEmpty?: boolean;
  /** Aborted before the import is published, it imports nothing and rejects with the signal's reason. */
  signal?: AbortSignal;
}

export interface ImportedDocument {
  /** An object, or the JSON text of one. */
  data: JsonObject | string;
  /** For a document that does not carry its id. */
  id?: string;
  /** Where it came from, for messages: `products.csv`, and the line. */
  source?: string;
  line?: number;
}

export interface ImportResult {
  indexName: string;
  /** Documents written, not counting those that a later one with the same id replaced. */
  count: number;
  /** How many ids came more than once, and the first few. */
  repeated: { count: number; ids: string[] };
  cursor: string;
  warnings: string[];
}
