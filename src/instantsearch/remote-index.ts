import type { Field } from "./api.ts";
import type { Operation } from "./operation.ts";
import type { IndexOptions } from "./options.ts";

/** Each facet takes up to two of the 500 aliases that a server allows an operation. */
const MAX_DEFAULT_FACETS = 100;

/** What the client knows of an index. Each search brings its fields afresh; no result is ever kept. */
export class RemoteIndex {
  readonly name: string;
  readonly options: IndexOptions;
  /** Undefined before the first answer. */
  fields: readonly Field[] | undefined;

  constructor(name: string, options: IndexOptions = {}) {
    this.name = name;
    this.options = options;
  }

  /** Call the result once the operation has been sent. */
  askForFields(operation: Operation): () => void {
    const read = operation.select<{ fields: Field[] } | null>(
      `index(name: ${operation.variable("String!", this.name)}) { fields { name type returned } }`,
    );
    return () => {
      this.fields = read()?.fields;
    };
  }

  field(name: string): Field | undefined {
    return this.fields?.find((field) => field.name === name);
  }

  /** What `*` stands for. */
  get facets(): readonly string[] | undefined {
    return (
      this.options.facets ??
      this.fields
        ?.filter(({ type, returned }) => returned && type !== "GEO" && type !== "JSON" && type !== "VECTOR")
        .slice(0, MAX_DEFAULT_FACETS)
        .map(({ name }) => name)
    );
  }

  get geoField(): string | undefined {
    const places = this.fields?.filter(({ type, returned }) => returned && type === "GEO").map(({ name }) => name);
    return this.options.geoField ?? (places?.includes("_geoloc") ? "_geoloc" : places?.at(0));
  }
}
