import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { Failure } from "../api/failure.ts";
import { useLive } from "../api/use-live.ts";
import { useSave } from "../api/use-save.ts";
import { Code } from "../ui/code.tsx";
import { ConfirmDialog } from "../ui/confirm-dialog.tsx";
import { CopyButton } from "../ui/copy-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { FailureNotice } from "../ui/failure-notice.tsx";
import { splitCommas, submitting } from "../ui/forms.ts";
import { Notice } from "../ui/notice.tsx";

interface Key {
  id: string;
  name: string;
  role: keyof typeof ROLES;
  indexes: string[] | null;
  filter: unknown;
  expiresAt: string | null;
}

const ROLES = { SEARCH: "Search", WRITE: "Search and write", ADMIN: "Everything" };

const KEYS = "{ keys { id name role indexes filter expiresAt } }";
const REVOKE = "mutation ($id: ID!) { revokeKey(id: $id) }";
const CREATE = `mutation ($name: String!, $role: Role!, $indexes: [String!], $filter: Filter, $expiresAt: DateTime) {
  createKey(name: $name, role: $role, indexes: $indexes, filter: $filter, expiresAt: $expiresAt) { secret }
}`;

export function KeysView(): VNode {
  const { value, failure } = useLive({
    key: "keys",
    load: (client, signal) => client.run<{ keys: Key[] }>(KEYS, {}, signal),
  });
  const [revoking, setRevoking] = useState<Key>();

  return (
    <div class="page" aria-busy={!value && !failure}>
      {failure && <FailureNotice failure={failure} />}
      <section class="card panel" aria-label="Keys" tabIndex={-1}>
        <h2>Keys</h2>
        {value?.keys.length === 0 && <p class="muted">No key has been created.</p>}
        <ul class="rows">
          {value?.keys.map((key) => (
            <li key={key.id}>
              <div>
                <strong>{key.name}</strong>
                <p class="muted">{describeReach(key)}</p>
              </div>
              <button
                type="button"
                class="button danger"
                aria-label={`Revoke ${key.name}`}
                onClick={() => setRevoking(key)}
              >
                Revoke
              </button>
            </li>
          ))}
        </ul>
      </section>
      <NewKey />
      {revoking && (
        <ConfirmDialog
          title={`Revoke “${revoking.name}”?`}
          verb="Revoke"
          change={(client) => client.run(REVOKE, { id: revoking.id })}
          onClose={() => setRevoking(undefined)}
        >
          The key, its tokens and their subscriptions stop working at once.
        </ConfirmDialog>
      )}
    </div>
  );
}

function NewKey(): VNode {
  const { save, failure } = useSave();
  const [secret, setSecret] = useState<string>();
  const create = submitting(({ name, role, indexes, filter, expiry }) =>
    save(async (client) => {
      const { createKey } = await client.run<{ createKey: { secret: string } }>(CREATE, {
        name,
        role,
        indexes: indexes ? splitCommas(indexes) : undefined,
        filter: filter ? parseFilter(filter) : undefined,
        expiresAt: expiry ? new Date(expiry) : undefined,
      });
      setSecret(createKey.secret);
    }),
  );

  return (
    <section class="card panel">
      <h2>New key</h2>
      <form class="stack" onSubmit={create}>
        <div class="form-row">
          <label class="labelled">
            Name
            <input type="text" name="name" required autocomplete="off" placeholder="What it is for" />
          </label>
          <label class="labelled">
            May do
            <select name="role">
              {Object.entries(ROLES).map(([role, label]) => (
                <option value={role}>{label}</option>
              ))}
            </select>
          </label>
          <label class="labelled">
            Only these indexes
            <input type="text" name="indexes" autocomplete="off" placeholder="products, logs-*" />
          </label>
          <label class="labelled">
            Expires
            <input type="datetime-local" name="expiry" />
          </label>
        </div>
        <label class="labelled">
          Only documents that pass this filter
          <input type="text" name="filter" autocomplete="off" placeholder='{ "field": "tenant", "eq": "acme" }' />
        </label>
        {failure && <Notice tone="error">{failure.message}</Notice>}
        <div class="actions">
          <button type="submit" class="button primary">
            Create key
          </button>
        </div>
      </form>
      {secret && (
        <Dialog title="Your new key" onClose={() => setSecret(undefined)}>
          <div class="stack">
            <p>Copy it now. It cannot be shown again.</p>
            <Code label="Secret" text={secret} plain />
            <div class="actions">
              <CopyButton text={secret} takesFocus />
            </div>
          </div>
        </Dialog>
      )}
    </section>
  );
}

/** Anything but an object is refused, since `null` would give a key with no filter. */
function parseFilter(text: string): object {
  try {
    if (text.startsWith("{")) return JSON.parse(text);
  } catch {
    // The message below says what is wanted.
  }
  throw new Failure([{ message: 'The filter must be a JSON object, such as { "field": "tenant", "eq": "acme" }.' }]);
}

function describeReach({ role, indexes, filter, expiresAt }: Key): string {
  const reach = [
    ROLES[role],
    indexes ? `in ${indexes.join(", ")}` : "in every index",
    filter ? `where ${JSON.stringify(filter)}` : "",
    expiresAt ? `until ${new Date(expiresAt).toLocaleString()}` : "",
  ];
  return reach.filter(Boolean).join(" ");
}
