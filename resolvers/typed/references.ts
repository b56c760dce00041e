import { badInput } from "../../src/core/errors.ts";
import { isJsonObject } from "../../src/core/json.ts";
import { quote } from "../../src/core/quote.ts";
import type { StoredDocument } from "../../src/engine/search-result.ts";
import type { Context } from "../context.ts";
import { document } from "../documents.ts";

/** A typed document, as Relay or a supergraph's router asks for it. */
export interface Reference {
  type: string;
  id: string;
}

/** Loads references through the caller's own engine, so that its scopes hold. */
export class ReferenceLoader {
  readonly #indexOfType: ReadonlyMap<string, string>;

  constructor(indexOfType: Iterable<readonly [type: string, index: string]>) {
    this.#indexOfType = new Map(indexOfType);
  }

  async load({ type, id }: Reference, context: Context): Promise<StoredDocument | undefined> {
    const index = this.#indexOfType.get(type);
    return index === undefined ? undefined : document(undefined, { index, id }, context);
  }
}

export function writeNodeId({ type, id }: Reference): string {
  return `${type}:${id}`;
}

export function readNodeId(nodeId: string): Reference {
  const colon = nodeId.indexOf(":");
  if (colon < 0) throw badInput(`${quote(nodeId)} is not a _nodeId. Pass a document's _nodeId unchanged.`);
  return { type: nodeId.slice(0, colon), id: nodeId.slice(colon + 1) };
}

/** @param keysOfType For each entity type, the fields of which any one holds the id. */
export function readRepresentation(given: unknown, keysOfType: ReadonlyMap<string, readonly string[]>): Reference {
  if (!isJsonObject(given) || typeof given.__typename !== "string") {
    throw badInput(`A representation must be an object with a __typename, not ${quote(given)}.`);
  }
  const type = given.__typename;
  const keys = keysOfType.get(type);
  if (!keys) throw badInput(`This subgraph has no entity ${quote(type)}, or this key may not use its index.`);
  const id = keys.map((key) => given[key]).find((value) => typeof value === "string" || Number.isSafeInteger(value));
  if (id === undefined) throw badInput(`A representation of ${type} needs ${keys.map(quote).join(" or ")}.`);
  return { type, id: String(id) };
}
