import type { VNode } from "preact";
import type { Failure } from "../api/failure.ts";
import { useSession } from "../api/session.ts";
import { Notice } from "./notice.tsx";

/** A load that failed, with a button that loads everything on the page again. */
export function FailureNotice({ failure }: { failure: Failure }): VNode {
  const { feed } = useSession();
  return (
    <Notice tone="error">
      {failure.message}{" "}
      <button type="button" class="text-button" onClick={() => feed.announce()}>
        Try again
      </button>
    </Notice>
  );
}
