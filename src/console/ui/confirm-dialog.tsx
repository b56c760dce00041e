import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Client } from "../api/client.ts";
import { useSave } from "../api/use-save.ts";
import { Dialog } from "./dialog.tsx";
import { Notice } from "./notice.tsx";

interface Props {
  title: string;
  /** The label of the button that goes ahead. */
  verb: string;
  /** What must be typed first. */
  name?: string;
  change(client: Client): Promise<unknown>;
  onClose(): void;
  children: ComponentChildren;
}

/** Asks before a change that cannot be undone. */
export function ConfirmDialog({ title, verb, name = "", change, onClose, children }: Props): VNode {
  const { save, failure } = useSave();
  const [typed, setTyped] = useState("");

  async function submit(event: Event): Promise<void> {
    event.preventDefault();
    if (await save(change)) onClose();
  }

  return (
    <Dialog title={title} onClose={onClose}>
      <form class="stack" onSubmit={submit}>
        <p>{children} This cannot be undone.</p>
        {name && (
          <label class="labelled">
            Type “{name}” to confirm
            <input
              type="text"
              autocomplete="off"
              autocapitalize="off"
              value={typed}
              onInput={({ currentTarget }) => setTyped(currentTarget.value)}
            />
          </label>
        )}
        {failure && <Notice tone="error">{failure.message}</Notice>}
        <div class="actions">
          <button type="button" class="button" onClick={onClose}>
            Cancel
          </button>
          <button type="submit" class="button primary danger" disabled={typed.trim() !== name}>
            {verb}
          </button>
        </div>
      </form>
    </Dialog>
  );
}
