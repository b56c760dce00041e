export type ChangeKind =
  "INDEX_CREATED" | "INDEX_UPDATED" | "INDEX_CLEARED" | "INDEX_DELETED" | "DOCUMENTS_UPSERTED" | "DOCUMENTS_DELETED";

/** A larger write is logged as several changes. */
export const MAX_IDS_PER_CHANGE = 1_000;

export interface Change {
  /** Opaque, of letters, digits, `-`, `_` and `.`. */
  cursor: string;
  kind: ChangeKind;
  indexId: string;
  indexName: string;
  at: Date;
  ids: string[];
}

/** A document's text, as a change wrote it or found it. */
export interface ChangedVersion {
  id: string;
  body: string;
}

export interface ChangesRequest {
  /** A name or an alias. It need not exist, yet or any more. */
  index?: string;
  /** Left out: from the oldest change that the log still holds. */
  after?: string;
  limit?: number;
}

export interface ChangePage {
  changes: Change[];
  /** How far the log was read, changes that the reader may not see included: go on from here. */
  cursor: string;
  hasMore: boolean;
}
