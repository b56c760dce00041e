import type { RecordedQuery } from "../../engine/engine.ts";
import type { Scope } from "../../engine/scope.ts";
import type { Write, WriteResult } from "../../engine/writes.ts";
import { lapseStagesOf } from "../jobs/stage.ts";
import { mergeSmallSegments } from "../jobs/upkeep.ts";
import type { Connection } from "../store/connection.ts";
import { tallyQueries } from "../store/query-tally.ts";
import { deleteRecord, putRecord, releaseLease, takeLease } from "../store/records.ts";
import { nextWrite } from "../store/state.ts";
import type { Store } from "../store/store.ts";
import { applyWrite } from "../write/document-writes.ts";
import { GroupCommit } from "../write/group-commit.ts";
import { clearIndex, createIndex, deleteAlias, deleteIndex, setAlias, updateIndex } from "../write/index-writes.ts";
import { attachVectors, recordEmbeddingError } from "../write/vector-writes.ts";

export type WriterService = ReturnType<typeof writerService>;

/** Every short write of a process goes through here, in the order of its calls. */
export function writerService(store: Store) {
  const written = new Set<string>();
  const group = new GroupCommit(store, () => {
    try {
      for (const name of written) mergeSmallSegments(store, name);
    } catch {
      // The background thread will try the same merge, and reports what is wrong.
    }
    written.clear();
  });
  const grouped =
    <Args extends unknown[], Result>(work: (store: Store, ...args: Args) => Result) =>
    (...args: Args): Promise<Result> =>
      group.submit(() => work(store, ...args));
  const onConnection = <Args extends unknown[], Result>(work: (db: Connection, ...args: Args) => Result) =>
    grouped(({ db }, ...args: Args) => work(db, ...args));

  return {
    write: grouped((_, scopes: readonly Scope[], writes: readonly Write[]): WriteResult[] => {
      const results = writes.map((write) => applyWrite(store, scopes, write));
      if (writes.some((write) => "upsert" in write || "patch" in write)) store.db.requireRoom("write");
      for (const { indexName } of results) written.add(indexName);
      return results;
    }),
    recordQueries: grouped((_, scopes: readonly Scope[], name: string, queries: readonly RecordedQuery[]): void =>
      tallyQueries(store.db, store.require(name, scopes).info.id, queries),
    ),
    /** Fails as the smallest upsert would. */
    probe: onConnection((db): void => {
      nextWrite(db);
      db.requireRoom("write");
    }),
    createIndex: grouped(createIndex),
    updateIndex: grouped(updateIndex),
    clearIndex: grouped(clearIndex),
    deleteIndex: grouped(deleteIndex),
    setAlias: grouped(setAlias),
    deleteAlias: grouped(deleteAlias),
    attachVectors: grouped(attachVectors),
    recordEmbeddingError: grouped(recordEmbeddingError),
    putRecord: onConnection(putRecord),
    deleteRecord: onConnection(deleteRecord),
    takeLease: onConnection(takeLease),
    releaseLease: onConnection(releaseLease),
    lapseStagesOf: onConnection(lapseStagesOf),
  };
}
