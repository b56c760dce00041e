import { Fragment, type VNode } from "preact";
import { useId, useLayoutEffect, useRef } from "preact/hooks";
import { findIndex, type Index } from "../api/catalog.ts";
import { Dialog } from "../ui/dialog.tsx";
import { countOf } from "../ui/format.ts";
import { Notice } from "../ui/notice.tsx";
import { FileForm } from "./file-form.tsx";
import { FilePicker } from "./file-picker.tsx";
import { describeRepeats, Remarks } from "./remarks.tsx";
import type { Report } from "./upload.ts";
import { type Job, unanswered, useImports } from "./use-imports.ts";

interface Props {
  /** Files that were dropped or picked outside the dialog. */
  given: readonly File[];
  indexes: readonly Index[];
  /** Where files go, in place of indexes named after them. */
  into: string | undefined;
  mayManage: boolean;
  onImported(index: string): void;
  onClose(hasImported: boolean): void;
}

export function ImportDialog({ given, indexes, into, mayManage, onImported, onClose }: Props): VNode {
  const { jobs, isBusy, add, remove, change, run } = useImports(onImported);
  const namesId = useId();
  const form = useRef<HTMLFormElement>(null);
  const waiting = jobs.filter(({ report }) => !report);
  const isDone = jobs.length > 0 && waiting.length === 0;
  const open = waiting.flatMap(unanswered).length;
  const isReady = waiting.length > 0 && open === 0 && !isBusy;
  const close = (): void => onClose(waiting.length < jobs.length);
  const targetOf = ({ index }: Job): string => findIndex(indexes, index.trim())?.name ?? index.trim();

  useLayoutEffect(() => add(given, into), [given]);

  // Each step takes away the control that had the focus.
  useLayoutEffect(() => {
    const lost = !form.current?.contains(document.activeElement) || document.activeElement?.matches(":disabled");
    if (lost || isDone) form.current?.querySelector<HTMLElement>("[type=submit], [type=file]")?.focus();
    if (!isBusy) form.current?.querySelector("[role=alert]")?.scrollIntoView({ block: "center" });
  }, [waiting.length, isBusy]);

  function submit(event: Event): void {
    event.preventDefault();
    if (isDone) close();
    else if (isReady) run();
  }

  return (
    <Dialog title="Import" shape={waiting.length > 0 ? "wide" : undefined} onClose={close}>
      <form ref={form} class="stack" onSubmit={submit}>
        {jobs.map(({ file, report }) => report && <Summary file={file} report={report} />)}
        {jobs.length === 0 && <FilePicker onFiles={(files) => add(files, into)} />}
        {waiting.length > 0 && (
          <fieldset class="stack" disabled={isBusy}>
            {jobs.map((job, at) => (
              <Fragment key={job.file}>
                {!job.report && (
                  <FileForm
                    job={job}
                    indexes={indexes}
                    namesId={namesId}
                    mayReplace={
                      Boolean(job.answers.replace) || !jobs.slice(0, at).map(targetOf).includes(targetOf(job))
                    }
                    mayManage={mayManage}
                    onChange={(changes) => change(job, changes)}
                    onRemove={() => remove(job)}
                  />
                )}
              </Fragment>
            ))}
          </fieldset>
        )}
        <datalist id={namesId}>
          {indexes.map(({ name, documentCount }) => (
            <option key={name} value={name} label={countOf(documentCount, "document")} />
          ))}
        </datalist>
        <div class="actions dialog-foot">
          {open > 0 && <span class="muted">{countOf(open, "question")} to answer</span>}
          {!isDone && (
            <button type="button" class="button" onClick={close}>
              Cancel
            </button>
          )}
          {jobs.length > 0 && (
            <button type="submit" class="button primary" aria-disabled={!isDone && !isReady}>
              {isDone ? "Start searching" : importLabel(waiting.length, isBusy)}
            </button>
          )}
          {waiting.length > 0 && !isBusy && <FilePicker small onFiles={(files) => add(files, into)} />}
        </div>
      </form>
    </Dialog>
  );
}

function importLabel(files: number, isBusy: boolean): string {
  if (isBusy) return "Importing…";
  return files > 1 ? `Import ${files} files` : "Import";
}

function Summary({ file, report }: { file: File; report: Report }): VNode {
  const { indexName, count, skipped, notices } = report;
  return (
    <>
      <Notice tone="success">
        Imported {countOf(count, "document")} from {file.name} into <strong>{indexName}</strong>.
        {skipped.count > 0 && ` Skipped ${countOf(skipped.count, "row")}.`} {describeRepeats(report)}
      </Notice>
      <Remarks texts={[...notices.warnings, ...notices.skipped].map(({ text }) => text)} />
    </>
  );
}
