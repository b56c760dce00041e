export interface IndexOptions {
  /** What `facets: ["*"]` stands for, in the order that dynamicWidgets shows. Left out: the index's plain fields. */
  facets?: readonly string[];
  /** The field that geo parameters and `_geoloc` use. Not needed with just one. */
  geoField?: string;
  /** The field that a product's variants share. Hits are grouped by it, unless `distinct` is false. */
  attributeForDistinct?: string;
  /** The `SearchOptions` of every search, such as `{ match: "BEST" }`. */
  options?: Record<string, unknown>;
}

export interface SearchClientOptions {
  /** The server's GraphQL endpoint, such as `https://search.example.com/graphql`. */
  url: string;
  /** A key or a tenant token; or a function that gives the current one. */
  key?: string | (() => string | Promise<string>);
  /** By the name of an index or alias. */
  indexes?: Record<string, IndexOptions>;
  fetch?: typeof fetch;
}
