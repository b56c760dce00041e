import type { VNode } from "preact";
import { Icon } from "../ui/icon.tsx";

interface Props {
  /** A button, beside files that are already chosen. */
  small?: boolean;
  onFiles(files: File[]): void;
}

export function FilePicker({ small, onFiles }: Props): VNode {
  function pick(input: HTMLInputElement): void {
    const picked = [...(input.files ?? [])];
    // Cleared, so that picking the same file again fires a change.
    input.value = "";
    if (picked.length > 0) onFiles(picked);
  }
  return (
    <label class={small ? "button more-files" : "file-picker"}>
      <input type="file" multiple class="unseen" onChange={({ currentTarget }) => pick(currentTarget)} />
      <Icon name="upload" />
      {small ? "Add files" : <strong>Choose files, or drop them anywhere</strong>}
      {!small && <span class="muted">JSON, NDJSON, CSV, TSV or Excel, gzipped or not</span>}
    </label>
  );
}
