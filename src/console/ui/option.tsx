import type { ComponentChildren, VNode } from "preact";
import { useDraft } from "./use-draft.ts";

interface Props {
  checked: boolean;
  /** A promise of false means that the change was not made. */
  onChange(checked: boolean): unknown;
  children: ComponentChildren;
}

/** A checkbox with its label. It shows a change at once, while that is being saved. */
export function Option({ checked, onChange, children }: Props): VNode {
  const [shown, setShown] = useDraft(checked);
  async function toggle(): Promise<void> {
    setShown(!shown);
    if ((await onChange(!shown)) === false) setShown(shown);
  }
  return (
    <label class="option">
      <input type="checkbox" checked={shown} onChange={toggle} />
      <span>{children}</span>
    </label>
  );
}
