import { LRUCache } from "lru-cache";
import type { OpenSearch } from "../services/opensearch.ts";
import { concreteName } from "../services/physical-index.ts";
import { knnField } from "./layout.ts";

const REMEMBERED = 10_000;

/** OpenSearch's k-NN plugin. An index uses it if every node had it when the index was made. */
export class KnnPlugin {
  readonly #openSearch: OpenSearch;
  /** Neither answer ever changes for a physical index. */
  readonly #known = new LRUCache<string, boolean>({ max: REMEMBERED });

  constructor(openSearch: OpenSearch) {
    this.#openSearch = openSearch;
  }

  async isInstalled(): Promise<boolean> {
    type Nodes = { nodes?: Record<string, { plugins: { name: string }[] }> };
    // A user who may not list plugins gets exact scoring.
    const { nodes } = await this.#openSearch.send<Nodes>("GET", "/_nodes/plugins", { accept: [401, 403] });
    return (
      nodes !== undefined &&
      Object.values(nodes).every(({ plugins }) => plugins.some(({ name }) => name === "opensearch-knn"))
    );
  }

  isUsedBy(physical: string): Promise<boolean> {
    return this.#once(physical, async () => {
      type Settings = Record<string, { settings: Record<string, string> } | undefined>;
      const call = { query: { flat_settings: true } };
      const found = await this.#openSearch.send<Settings>("GET", `/${physical}/_settings`, call);
      return found[concreteName(physical)]?.settings["index.knn"] === "true";
    });
  }

  /** Maps a space's field if the index uses the plugin, and says whether it does. */
  prepare(physical: string, space: number, dimension: number): Promise<boolean> {
    return this.#once(`${physical} ${space}`, async () => {
      if (!(await this.isUsedBy(physical))) return false;
      const method = { name: "hnsw", engine: "lucene", space_type: "cosinesimil" };
      const field = { type: "nested", properties: { vector: { type: "knn_vector", dimension, method } } };
      await this.#openSearch.send("PUT", `/${physical}/_mapping`, {
        body: { properties: { [knnField(space)]: field } },
      });
      return true;
    });
  }

  async #once(key: string, find: () => Promise<boolean>): Promise<boolean> {
    const answer = this.#known.get(key) ?? (await find());
    this.#known.set(key, answer);
    return answer;
  }
}
