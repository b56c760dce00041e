import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { useFocus } from "./use-focus.ts";

/** Copies the text of the `Code` that stands in the same `.stack`. */
export function CopyButton({ text, takesFocus = false }: { text: string; takesFocus?: boolean }): VNode {
  const [outcome, setOutcome] = useState<{ text: string; message: string }>();
  const button = useFocus<HTMLButtonElement>(takesFocus);

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, message: "Copied" });
    } catch {
      // A page has no clipboard unless it came from this machine or over HTTPS.
      const code = button.current?.closest(".stack")?.querySelector("pre");
      if (code) getSelection()?.selectAllChildren(code);
      setOutcome({ text, message: "Selected: copy it with your keyboard" });
    }
  }

  return (
    <>
      <span class="muted" role="status">
        {outcome?.text === text && outcome.message}
      </span>
      <button ref={button} type="button" class={takesFocus ? "button primary" : "button"} onClick={copy}>
        Copy
      </button>
    </>
  );
}
