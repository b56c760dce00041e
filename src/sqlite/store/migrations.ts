/** "sfql" */
export const APPLICATION_ID = 0x7366716c;

/** Step N takes a file from `user_version` N to N + 1. A released step never changes. See docs/storage.md. */
export const MIGRATIONS: readonly string[] = [
  `
  CREATE TABLE state (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    epoch TEXT NOT NULL,
    last_version INTEGER NOT NULL DEFAULT 0,
    last_write INTEGER NOT NULL DEFAULT 0,
    last_change INTEGER NOT NULL DEFAULT 0,
    history_from INTEGER NOT NULL DEFAULT 0,
    record_writes INTEGER NOT NULL DEFAULT 0,
    kept_changes INTEGER,
    kept_milliseconds INTEGER
  );
  INSERT INTO state (id, epoch) VALUES (1, lower(hex(randomblob(6))));

  CREATE TABLE indexes (
    id TEXT NOT NULL PRIMARY KEY,
    name TEXT NOT NULL UNIQUE,
    revision INTEGER NOT NULL,
    generation INTEGER NOT NULL,
    created_at INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    segment_format INTEGER NOT NULL,
    analyzer_version INTEGER NOT NULL,
    analyzer_signature TEXT NOT NULL,
    settings TEXT NOT NULL,
    fields TEXT NOT NULL
  );
  CREATE TABLE aliases (name TEXT NOT NULL PRIMARY KEY, index_id TEXT NOT NULL) WITHOUT ROWID;

  CREATE TABLE documents (
    version INTEGER PRIMARY KEY,
    generation INTEGER NOT NULL,
    id TEXT NOT NULL,
    place INTEGER NOT NULL,
    added_by INTEGER NOT NULL,
    removed_by INTEGER NOT NULL,
    updated_at INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    body TEXT NOT NULL
  );
  CREATE UNIQUE INDEX documents_by_id ON documents (generation, id, removed_by);
  CREATE INDEX documents_by_removal ON documents (removed_by, generation) WHERE removed_by > 0;
  CREATE TABLE removals (
    change INTEGER PRIMARY KEY,
    generation INTEGER NOT NULL,
    write INTEGER,
    versions INTEGER NOT NULL,
    at INTEGER NOT NULL
  );

  CREATE TABLE stages (
    id INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    index_name TEXT UNIQUE,
    generation INTEGER UNIQUE,
    first_version INTEGER NOT NULL,
    host TEXT NOT NULL,
    pid INTEGER NOT NULL,
    thread INTEGER NOT NULL,
    expires_at INTEGER NOT NULL
  );

  CREATE TABLE segments (
    id INTEGER PRIMARY KEY,
    index_id TEXT,
    stage INTEGER NOT NULL,
    revision INTEGER NOT NULL,
    live INTEGER NOT NULL,
    summary TEXT,
    deleted BLOB
  );
  CREATE INDEX segments_by_index ON segments (index_id);
  CREATE TABLE blocks (
    id INTEGER PRIMARY KEY,
    segment INTEGER NOT NULL,
    number INTEGER NOT NULL,
    checksum INTEGER NOT NULL,
    bytes BLOB NOT NULL,
    UNIQUE (segment, number)
  );

  CREATE TABLE changes (
    number INTEGER PRIMARY KEY,
    kind TEXT NOT NULL,
    index_id TEXT NOT NULL,
    index_name TEXT NOT NULL,
    aliases TEXT NOT NULL,
    generation INTEGER NOT NULL,
    at INTEGER NOT NULL,
    id_list INTEGER
  );
  CREATE TABLE id_lists (id INTEGER PRIMARY KEY, write INTEGER NOT NULL, ids TEXT NOT NULL);
  CREATE INDEX id_lists_by_write ON id_lists (write);

  CREATE TABLE records (
    kind TEXT NOT NULL,
    name TEXT NOT NULL,
    value TEXT NOT NULL,
    PRIMARY KEY (kind, name)
  ) WITHOUT ROWID;
  CREATE TABLE leases (
    name TEXT NOT NULL PRIMARY KEY,
    holder TEXT NOT NULL,
    host TEXT NOT NULL,
    pid INTEGER NOT NULL,
    expires_at INTEGER NOT NULL
  ) WITHOUT ROWID;
  CREATE TABLE queries (
    index_id TEXT NOT NULL,
    hour INTEGER NOT NULL,
    query TEXT NOT NULL,
    searches INTEGER NOT NULL,
    misses INTEGER NOT NULL,
    last_at INTEGER NOT NULL,
    PRIMARY KEY (index_id, hour, query)
  ) WITHOUT ROWID;
  `,
  `
  CREATE TABLE spaces (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    index_name TEXT,
    signature TEXT NOT NULL,
    model TEXT NOT NULL,
    axis BLOB,
    revision INTEGER NOT NULL DEFAULT 0,
    error TEXT
  );
  CREATE INDEX spaces_by_index ON spaces (index_name);
  CREATE TABLE vectors (id INTEGER PRIMARY KEY, hash BLOB NOT NULL UNIQUE, vector BLOB NOT NULL);
  CREATE TABLE passages (
    version INTEGER NOT NULL,
    space INTEGER NOT NULL,
    chunk INTEGER NOT NULL,
    vector INTEGER,
    code BLOB,
    PRIMARY KEY (version, space, chunk)
  ) WITHOUT ROWID;
  CREATE INDEX passages_by_vector ON passages (vector);
  CREATE TRIGGER document_deleted AFTER DELETE ON documents BEGIN
    DELETE FROM passages WHERE version = old.version;
  END;
  CREATE TRIGGER passage_deleted AFTER DELETE ON passages BEGIN
    DELETE FROM vectors WHERE id = old.vector AND NOT EXISTS (SELECT 1 FROM passages WHERE vector = old.vector);
  END;
  `,
];
