import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { serverUrl } from "../api/client.ts";
import { useSession } from "../api/session.ts";
import { Code } from "../ui/code.tsx";
import { CopyButton } from "../ui/copy-button.tsx";
import { Dialog } from "../ui/dialog.tsx";
import { Icon } from "../ui/icon.tsx";
import type { SearchPlan } from "./load-results.ts";
import { curlCommand, shareableOperation } from "./shareable.ts";

const FORMS = ["Query", "Subscription", "curl"] as const;

export function ShareDialog({ plan, onClose }: { plan: SearchPlan; onClose(): void }): VNode {
  const { client } = useSession();
  const [form, setForm] = useState<(typeof FORMS)[number]>("Query");
  const operation = shareableOperation(plan, form === "Subscription" ? "subscription" : "query");
  const needsKey = "authorization" in client.headers;
  const text = form === "curl" ? curlCommand(serverUrl("graphql"), operation, needsKey) : operation;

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
          <a class="button" href={`graphql?query=${encodeURIComponent(operation)}`} target="_blank" rel="noopener">
            Open in GraphiQL
            <Icon name="external" />
          </a>
          <CopyButton text={text} takesFocus />
        </div>
      </div>
    </Dialog>
  );
}
