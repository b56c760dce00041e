import { SiftqlError } from "../../core/errors.ts";
import { withDefaults } from "../../engine/settings.ts";
import type { ChangeStream, Head } from "../log/stream.ts";
import { JsonDocument } from "../services/json-document.ts";
import type { Names } from "../services/names.ts";
import type { OpenSearch } from "../services/opensearch.ts";
import { type CatalogState, type ClusterIndex, describeIndex } from "./state.ts";

/** How long a cached catalog is used while Redis reports no change. A gateway may have died before telling Redis. */
const MAX_AGE_MS = 2_000;

/** The catalog and the end of the change log. Whatever is read afterwards holds every change up to `head`. */
export interface Snapshot {
  /** By name. */
  indexes: readonly ClusterIndex[];
  head: Head;
}

export class CatalogStore {
  readonly #document: JsonDocument<CatalogState>;
  readonly #stream: ChangeStream;
  #copy: { version: string; at: number; indexes: Promise<readonly ClusterIndex[]> } | undefined;
  #json = "";
  #indexes: readonly ClusterIndex[] = [];

  constructor(openSearch: OpenSearch, names: Names, stream: ChangeStream) {
    this.#document = new JsonDocument<CatalogState>(openSearch, names.system, "catalog", { indexes: [], loose: [] });
    this.#stream = stream;
  }

  /** Usually costs one round trip to Redis. */
  async snapshot(): Promise<Snapshot> {
    const head = await this.#stream.head();
    if (this.#copy?.version !== head.catalogVersion || Date.now() - this.#copy.at > MAX_AGE_MS) {
      this.#copy = { version: head.catalogVersion, at: Date.now(), indexes: this.#load() };
    }
    return { head, indexes: await this.#copy.indexes };
  }

  /** For background work, which may trust Redis's word for as long as that stands, and so asks nothing of OpenSearch. */
  async indexesOnTrust(): Promise<readonly ClusterIndex[]> {
    const { catalogVersion } = await this.#stream.head();
    return this.#copy?.version === catalogVersion ? this.#copy.indexes : (await this.snapshot()).indexes;
  }

  reload(): Promise<Snapshot> {
    this.#copy = undefined;
    return this.snapshot();
  }

  /** Runs `read` again if it failed because an index was swapped or deleted under it. */
  async reading<T>(read: (snapshot: Snapshot) => Promise<T>): Promise<T> {
    const snapshot = await this.snapshot();
    try {
      return await read(snapshot);
    } catch (error) {
      if (error instanceof SiftqlError && error.code !== "UNAVAILABLE") throw error;
      const serving = new Set((await this.reload()).indexes.map(({ physical }) => physical));
      if (snapshot.indexes.every(({ physical }) => serving.has(physical))) throw error;
      return this.reading(read);
    }
  }

  async state(): Promise<CatalogState> {
    return completed(await this.#document.read());
  }

  /** `change` edits the state in place, and is called again whenever another gateway wrote first. */
  async update<T>(change: (state: CatalogState) => T): Promise<T> {
    const result = await this.#document.update((state) => change(completed(state)));
    await this.#stream.markCatalogChanged();
    return result;
  }

  async #load(): Promise<readonly ClusterIndex[]> {
    const json = await this.#document.text().catch((error) => {
      this.#copy = undefined;
      throw error;
    });
    if (json === this.#json) return this.#indexes;
    const known = new Map(this.#indexes.map((index) => [index.id, index]));
    const records = completed(JSON.parse(json)).indexes.sort((a, b) => (a.name < b.name ? -1 : 1));
    const indexes = records.map((record) => describeIndex(record, known.get(record.id)));
    if (indexes.length !== known.size || indexes.some((index) => index !== known.get(index.id)))
      this.#indexes = indexes;
    this.#json = json;
    return this.#indexes;
  }
}

/** Gives each index the settings that have been added since it was stored. */
function completed(state: CatalogState): CatalogState {
  for (const record of state.indexes) record.settings = withDefaults(record.settings);
  return state;
}
