import { createHash } from "node:crypto";
import { GraphQLError } from "graphql";
import type { GraphQLParams } from "graphql-yoga";
import { LRUCache } from "lru-cache";
import { badInput } from "../../core/errors.ts";
import { isJsonObject } from "../../core/json.ts";
import { MEGABYTE } from "../options.ts";

/** Apollo's automatic persisted queries: a client sends a hash, and the text too when we ask for it. */
export class PersistedQueries {
  readonly #texts = new LRUCache<string, string>({
    max: 10_000,
    maxSize: 4 * MEGABYTE,
    maxEntrySize: MEGABYTE / 8,
    sizeCalculation: (text) => text.length,
  });

  /** The request's own text, or the one that its `extensions.persistedQuery` stands for. */
  textOf({ query, extensions }: GraphQLParams): string | undefined {
    const persisted: unknown = extensions?.persistedQuery;
    if (!persisted || typeof (query ?? "") !== "string") return query;
    if (!isJsonObject(persisted) || persisted.version !== 1 || typeof persisted.sha256Hash !== "string") {
      throw badInput('extensions.persistedQuery must be { "version": 1, "sha256Hash": "…" }.');
    }
    const hash = persisted.sha256Hash.toLowerCase();
    if (!query) {
      const known = this.#texts.get(hash);
      if (known) return known;
      // Clients look for these very words, and some read them only from a 200.
      throw new GraphQLError("PersistedQueryNotFound", { extensions: { code: "PERSISTED_QUERY_NOT_FOUND" } });
    }
    if (createHash("sha256").update(query).digest("hex") !== hash) {
      throw badInput("extensions.persistedQuery.sha256Hash is not the SHA-256 of the query.");
    }
    this.#texts.set(hash, query);
    return query;
  }
}
