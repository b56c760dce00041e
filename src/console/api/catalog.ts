import type { Client } from "./client.ts";

export interface Field {
  name: string;
  type: "STRING" | "NUMBER" | "BOOLEAN" | "DATE" | "GEO" | "VECTOR" | "JSON";
  list: boolean;
  searchable: boolean;
  indexed: boolean;
  returned: boolean;
  weight: number;
}

export type Match = "AUTO" | "ALL" | "ANY" | "BEST";

export interface Index {
  id: string;
  name: string;
  aliases: string[];
  documentCount: number;
  /** Null until the index chooses one. */
  match: Match | null;
  fields: Field[];
}

export interface Permissions {
  write: boolean;
  manageIndexes: boolean;
  manageKeys: boolean;
}

export interface Catalog {
  changeCursor: string;
  keyPermissions: Permissions;
  indexes: Index[];
}

const TYPE_NAMES: Record<Field["type"], string> = {
  STRING: "text",
  NUMBER: "number",
  BOOLEAN: "true or false",
  DATE: "date",
  GEO: "place",
  VECTOR: "vector",
  JSON: "JSON",
};

const CATALOG = `{
  changeCursor
  keyPermissions { write manageIndexes manageKeys }
  indexes { id name aliases documentCount match fields { name type list searchable indexed returned weight } }
}`;

export async function loadCatalog(client: Client, signal: AbortSignal): Promise<Catalog> {
  return (await client.query<Catalog>(CATALOG, {}, signal)).data;
}

/** `text`, `date list`. */
export function typeName({ type, list }: Pick<Field, "type" | "list">): string {
  return TYPE_NAMES[type] + (list ? " list" : "");
}

export function findIndex(indexes: readonly Index[], name: string): Index | undefined {
  return indexes.find((index) => index.name === name || index.aliases.includes(name));
}
