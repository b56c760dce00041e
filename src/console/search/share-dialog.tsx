import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { serverUrl } from "../api/client.ts";
import { useSession } from "../api/session.ts";
import { Code } from "../ui/code.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Icon } from "../ui/icon.tsx";
import { useFocus } from "../ui/use-focus.ts";
import type { SearchPlan } from "./load-results.ts";
import { curlCommand, shareableOperation } from "./shareable.ts";

const FORMS = ["Query", "Subscription", "curl"] as const;

export function ShareDialog({ plan, onClose }: { plan: SearchPlan; onClose(): void }): VNode {
  const { client } = useSession();
  const [form, setForm] = useState<(typeof FORMS)[number]>("Query");
  const [outcome, setOutcome] = useState<{ text: string; message: string }>();
  const copyButton = useFocus<HTMLButtonElement>();
  const operation = shareableOperation(plan, form === "Subscription" ? "subscription" : "query");
  const needsKey = "authorization" in client.headers;
  const text = form === "curl" ? curlCommand(serverUrl("graphql"), operation, needsKey) : operation;

  async function copy(): Promise<void> {
    try {
      await navigator.clipboard.writeText(text);
      setOutcome({ text, message: "Copied" });
    } catch {
      // A page has no clipboard unless it came from this machine or over HTTPS.
      const code = document.querySelector("dialog pre");
      if (code) getSelection()?.selectAllChildren(code);
      setOutcome({ text, message: "Selected: copy it with your keyboard" });
    }
  }

  return (
    <Dialog title="This search as GraphQL" shape="wide" onClose={onClose}>
      <div class="stack">
        <div class="segments">
          {FORMS.map((each) => (
            <button key={each} type="button" aria-pressed={each === form} onClick={() => setForm(each)}>
              {each}
            </button>
          ))}
        </div>
        <Code label={form} text={text} plain={form === "curl"} />
        <div class="actions">
          <span class="muted" role="status">
            {outcome?.text === text && outcome.message}
          </span>
          <a class="button" href={`graphql?query=${encodeURIComponent(operation)}`} target="_blank" rel="noopener">
            Open in GraphiQL
            <Icon name="external" />
          </a>
          <button ref={copyButton} type="button" class="button primary" onClick={copy}>
            Copy
          </button>
        </div>
      </div>
    </Dialog>
  );
}
