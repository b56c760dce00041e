import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import type { Failure } from "../api/failure.ts";
import { FailureNotice } from "../ui/failure-notice.tsx";
import { Notice } from "../ui/notice.tsx";

/** A part of the Tune panel. Its content loads nothing until it is opened. */
export function Section({
  name,
  open = false,
  children,
}: {
  name: string;
  open?: boolean;
  children: ComponentChildren;
}): VNode {
  const [isOpen, setOpen] = useState(open);
  useLayoutEffect(() => {
    if (open) setOpen(true);
  }, [open]);
  return (
    <details class="section" open={isOpen} onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
      <summary>{name}</summary>
      {isOpen && (
        <section class="stack" aria-label={name} tabIndex={-1}>
          {children}
        </section>
      )}
    </details>
  );
}

/** Why a section's data did not load, and why its last change was not saved. */
export function Failures({ load, save }: { load?: Failure; save?: Failure }): VNode {
  return (
    <>
      {load && <FailureNotice failure={load} />}
      {save && <Notice tone="error">Not saved. {save.message}</Notice>}
    </>
  );
}
