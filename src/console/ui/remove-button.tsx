import type { VNode } from "preact";
import { Icon } from "./icon.tsx";

export function RemoveButton({ label, onClick }: { label: string; onClick(): void }): VNode {
  return (
    <button type="button" class="button quiet small remove" aria-label={label} title={label} onClick={onClick}>
      <Icon name="close" />
    </button>
  );
}
