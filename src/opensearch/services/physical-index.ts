import { type Failure, failureError, isDiskFull } from "./failure.ts";
import type { OpenSearch } from "./opensearch.ts";

export interface Layout {
  shards: number;
  /** Undefined: one as soon as there is a second node. */
  replicas: number | undefined;
}

export interface IndexDefinition {
  settings?: object;
  mappings: object;
}

/** Each index is reached through an alias, so that writes can insist that it exists. */
export function concreteName(alias: string): string {
  return `${alias}.data`;
}

/** Leaves an index that exists as it is. */
export async function createPhysical(
  openSearch: OpenSearch,
  alias: string,
  { shards, replicas }: Layout,
  { settings, mappings }: IndexDefinition,
): Promise<void> {
  const copies = replicas === undefined ? { auto_expand_replicas: "0-1" } : { number_of_replicas: replicas };
  const { status, body } = await openSearch.exchange<{ error?: Failure }>("PUT", `/${concreteName(alias)}`, {
    body: { aliases: { [alias]: {} }, settings: { number_of_shards: shards, ...copies, ...settings }, mappings },
    accept: [400],
  });
  if (body.error?.type === "resource_already_exists_exception") {
    await openSearch.send("GET", `/_cluster/health/${alias}`, { query: { wait_for_status: "yellow" }, accept: [408] });
  } else if (body.error) {
    throw failureError(body.error.type === "validation_exception" ? 503 : status, body.error);
  }
}

export async function ensurePhysical(
  openSearch: OpenSearch,
  alias: string,
  layout: Layout,
  definition: IndexDefinition,
): Promise<void> {
  const { status } = await openSearch.exchange("HEAD", `/${alias}`, { accept: [404] });
  if (status === 404) await createPhysical(openSearch, alias, layout, definition);
}

export async function deletePhysical(openSearch: OpenSearch, alias: string): Promise<void> {
  await openSearch.send("DELETE", `/${concreteName(alias)}`, { accept: [404] });
}

export async function refresh(openSearch: OpenSearch, alias: string): Promise<void> {
  await openSearch.send("POST", `/${alias}/_refresh`);
}

/** Resolves once the writes under way are done. */
export async function blockWrites(openSearch: OpenSearch, alias: string): Promise<void> {
  const { acknowledged, shards_acknowledged } = await openSearch.send<Record<string, boolean>>(
    "PUT",
    `/${concreteName(alias)}/_block/write`,
  );
  if (!acknowledged || !shards_acknowledged) throw failureError(503, undefined);
}

export async function allowWrites(openSearch: OpenSearch, alias: string): Promise<void> {
  const body = { "index.blocks.write": false };
  await openSearch.send("PUT", `/${concreteName(alias)}/_settings`, { body, accept: [404] });
}

/**
 * Runs a small write to `alias` on which freeing space depends. A full disk blocks every index, so the block is lifted
 * from this one. OpenSearch puts it back at its next check, if the disk is still full.
 */
export async function evenIfDiskFull<T>(openSearch: OpenSearch, alias: string, write: () => Promise<T>): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (!isDiskFull(error)) throw error;
    const body = { "index.blocks.read_only_allow_delete": null };
    await openSearch.send("PUT", `/${concreteName(alias)}/_settings`, { body });
    return write();
  }
}
