import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { serverUrl } from "../api/client.ts";
import { Failure } from "../api/failure.ts";
import { FilePicker } from "../importing/file-picker.tsx";
import { Code } from "../ui/code.tsx";
import { EmptyState } from "../ui/empty-state.tsx";
import { Notice } from "../ui/notice.tsx";

const EXAMPLE = "products.json";

/** `onImport` is undefined for a key that cannot write. */
export function Welcome({ onImport }: { onImport: ((files: File[]) => void) | undefined }): VNode {
  const [failure, setFailure] = useState<Failure>();
  const command = `curl ${serverUrl("indexes/products/documents")} \\\n  -H 'content-type: text/csv' --data-binary @products.csv`;

  async function importExample(): Promise<void> {
    const response = await fetch(serverUrl(EXAMPLE)).catch(() => undefined);
    if (response?.ok) onImport?.([new File([await response.blob()], EXAMPLE)]);
    else setFailure(Failure.unreachable());
  }

  if (!onImport) {
    return (
      <EmptyState icon="search" title="Nothing to search yet">
        <p>No index is open to you, and importing needs a key that may write.</p>
      </EmptyState>
    );
  }
  return (
    <EmptyState icon="search" title="Bring a file, get a search">
      <p>There is no schema to write. Fields, facets and a typed GraphQL API all follow from your documents.</p>
      <FilePicker onFiles={onImport} />
      <button type="button" class="button" onClick={importExample}>
        Try the example catalogue
      </button>
      {failure && <Notice tone="error">{failure.message}</Notice>}
      <p>Or from a terminal, and watch it arrive here:</p>
      <Code label="Command" text={command} plain />
    </EmptyState>
  );
}
