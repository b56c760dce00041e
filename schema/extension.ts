import { PothosSchemaError } from "@pothos/core";
import { type GraphQLSchema, isObjectType } from "graphql";
import { GUARDED_TYPES, needs } from "./access.ts";
import type { Builder } from "./builder.ts";
import { prefixOfType } from "./typed/naming.ts";

/** Adds a user's own types and fields. It is called for each schema that is built, so it should do nothing else. */
export type Extend = (builder: Builder) => void;

/**
 * A user's additions to the schema. They may name the types of an index that does not exist yet, or that the caller
 * may not see: a stand-in then takes the type's place. What they name and add is learnt from one trial build.
 */
export class Extension {
  /** The type prefixes of the indexes whose types the extension names. */
  readonly prefixes: readonly string[];
  readonly #extend: Extend;
  readonly #namedTypes = new Set<string>();
  readonly #addedFields = new Map<string, Set<string>>();
  /** Prefixes that no index may use, since one of its types would have the name of one of the user's. */
  readonly #takenPrefixes = new Set<string>();

  /** @param genericBuilder Makes a builder that holds the API without any index, of which `generic` is the schema. */
  constructor(extend: Extend, genericBuilder: () => Builder, generic: GraphQLSchema) {
    this.#extend = extend;
    for (const type of Object.values(this.#tryOut(genericBuilder).getTypeMap())) {
      const prefix = prefixOfType(type.name);
      if (prefix !== undefined && !this.#namedTypes.has(type.name)) this.#takenPrefixes.add(prefix);
      if (!isObjectType(type)) continue;
      const before = generic.getType(type.name);
      const added = Object.values(type.getFields()).filter(
        ({ name, extensions }) => !extensions.standIn && !(isObjectType(before) && name in before.getFields()),
      );
      this.#addedFields.set(type.name, new Set(added.map(({ name }) => name)));
    }
    this.prefixes = [...this.#namedTypes].flatMap((name) => prefixOfType(name) ?? []);
  }

  /** A field of the user's takes the place of a document's, so that no write can break the schema. */
  addsField(type: string, field: string): boolean {
    return this.#addedFields.get(type)?.has(field) ?? false;
  }

  takesPrefix(prefix: string): boolean {
    return this.#takenPrefixes.has(prefix);
  }

  addTo(builder: Builder): void {
    for (const name of this.#namedTypes) {
      const add = (): void => {
        if (!builder.configStore.hasImplementation(name)) addStandIn(builder, name);
      };
      // An index's nested types, except those of documents, are declared only during the build, so check for them then.
      if (name.includes("_") && !name.endsWith("Document")) builder.configStore.onPrepare(add);
      else add();
    }
    this.#extend(builder);
  }

  /** Unless they say otherwise, the user's mutations are for those who may write, and the rest for all who may read. */
  declareAccess(schema: GraphQLSchema): void {
    for (const name of GUARDED_TYPES) {
      const type = schema.getType(name);
      for (const field of isObjectType(type) ? Object.values(type.getFields()) : []) {
        if (!this.addsField(name, field.name)) continue;
        field.extensions = { ...needs(name === "Mutation" ? "write" : "read"), ...field.extensions };
      }
    }
  }

  /** Pothos names the types that it misses in its error, so each failure adds stand-ins until the build passes. */
  #tryOut(genericBuilder: () => Builder): GraphQLSchema {
    for (;;) {
      try {
        const builder = genericBuilder();
        this.addTo(builder);
        return builder.toSchema({ sortSchema: false });
      } catch (error) {
        const words = error instanceof PothosSchemaError ? (error.message.match(/\w+/g) ?? []) : [];
        const missing = words.filter((word) => prefixOfType(word) !== undefined && !this.#namedTypes.has(word));
        if (missing.length === 0) throw error;
        for (const name of missing) this.#namedTypes.add(name);
      }
    }
  }
}

function addStandIn(builder: Builder, name: string): void {
  const options = {
    description: "Its index does not exist, or this key may not use it.",
    extensions: { standIn: true },
  };
  if (/(Where|OrderBy)$/.test(name))
    builder.inputType(name, { ...options, fields: (t) => ({ _absent: t.boolean(options) }) });
  else
    builder
      .objectRef(name)
      .implement({ ...options, fields: (t) => ({ _absent: t.boolean({ ...options, resolve: () => true }) }) });
}
