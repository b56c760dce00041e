import type { LRUCache } from "lru-cache";
import type { Limits } from "../core/limits.ts";
import type { Embedders } from "../embedding/embedders.ts";
import type { Analyzers } from "../engine/analyzers.ts";
import type { Scope } from "../engine/scope.ts";
import type { CatalogStore } from "./catalog/store.ts";
import type { Commits } from "./log/commits.ts";
import type { Intents } from "./log/intents.ts";
import type { ChangeStream } from "./log/stream.ts";
import type { Leases } from "./services/leases.ts";
import type { Names } from "./services/names.ts";
import type { OpenSearch } from "./services/opensearch.ts";
import type { Layout } from "./services/physical-index.ts";
import type { KnnPlugin } from "./vectors/knn-plugin.ts";

/** What the engine's operations work with. Scoped engines share all of it but `scopes`. */
export interface Cluster {
  readonly openSearch: OpenSearch;
  readonly names: Names;
  readonly layout: Layout;
  readonly leases: Leases;
  readonly stream: ChangeStream;
  readonly commits: Commits;
  readonly intents: Intents;
  readonly catalog: CatalogStore;
  /** Counts and vocabularies, which each keystroke asks for again. Keys hold a change cursor, so none goes stale. */
  readonly answers: LRUCache<string, object>;
  readonly analyzers: Analyzers;
  readonly embedders: Embedders;
  readonly knn: KnnPlugin;
  readonly limits: Limits;
  readonly scopes: readonly Scope[];
}
