import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { Code } from "../ui/code.tsx";
import { CopyButton } from "../ui/copy-button.tsx";
import { Failures } from "./section.tsx";
import { useIndex } from "./settings.ts";

export function SettingsFile({ index }: { index: Index }): VNode {
  const { value, failure } = useIndex<{ config: string }>(index, "config");
  return (
    <>
      <p class="footnote">
        What differs from the defaults. Keep it in git, and <code>siftql apply siftql.yaml</code> sets it on another
        server.
      </p>
      <Failures load={failure} />
      {value && (
        <>
          <Code label="siftql.yaml" text={value.config} />
          <div class="actions">
            <CopyButton text={value.config} />
          </div>
        </>
      )}
    </>
  );
}
