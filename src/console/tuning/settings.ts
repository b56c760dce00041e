import type { Index } from "../api/catalog.ts";
import type { Client } from "../api/client.ts";
import { Failure } from "../api/failure.ts";
import { type Live, useLive } from "../api/use-live.ts";

const UPDATE = `mutation ($name: String!, $settings: IndexSettingsInput!) {
  updateIndex(name: $name, settings: $settings) { name }
}`;

/** How often to ask for what changes without a write. */
const POLL_MS = 2000;

/** Reads some fields of an index. `selection` is GraphQL, and holds none of the user's text. */
export async function readIndex<Data>(
  client: Client,
  name: string,
  selection: string,
  signal?: AbortSignal,
): Promise<Data> {
  const query = `query ($name: String!) { index(name: $name) { ${selection} } }`;
  const { index } = await client.run<{ index: Data | null }>(query, { name }, signal);
  if (!index) throw new Failure([{ message: `There is no index “${name}”.` }]);
  return index;
}

export function useIndex<Data>({ name }: Index, selection: string, { polls = false } = {}): Live<Data> {
  return useLive({
    key: selection,
    load: (client, signal) => readIndex<Data>(client, name, selection, signal),
    index: name,
    pollMs: polls ? POLL_MS : undefined,
  });
}

/** A change for `save`. The settings that it leaves out keep their values. */
export function updating({ name }: Index, settings: object): (client: Client) => Promise<unknown> {
  return (client) => client.run(UPDATE, { name, settings });
}
