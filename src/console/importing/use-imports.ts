import { useLayoutEffect, useState } from "preact/hooks";
import { findIndex, type Index } from "../api/catalog.ts";
import { Failure } from "../api/failure.ts";
import { pause } from "../api/pause.ts";
import { useSession } from "../api/session.ts";
import type { Report, Upload } from "./upload.ts";
import { type Answers, importFile, indexNameFor, type Preview, previewFile, type Question } from "./upload.ts";

/** A file in the dialog, on its way to an index. */
export interface Job extends Upload {
  /** Every question that was ever asked of it. One that is answered is not asked again, but keeps its control. */
  asked: readonly Question[];
  preview?: Preview;
  /** Those of the file's rows, before any grouping. */
  columns: readonly string[];
  /** Whether a preview for the current answers is still loading. */
  isReading: boolean;
  failure?: Failure;
  /** How much of it has been sent, while it is being imported. */
  share?: number;
  report?: Report;
}

export interface Imports {
  jobs: readonly Job[];
  isBusy: boolean;
  /** A file takes the place of a waiting one of the same name. */
  add(files: readonly File[], index?: string): void;
  remove(job: Job): void;
  change(job: Job, changes: Partial<Job>): void;
  /** Imports the waiting files in turn, and stops at one that fails. */
  run(): Promise<void>;
}

/** Lets a name be typed before the file is sent again. */
const PREVIEW_DELAY_MS = 150;
/** These only mean something for an index that exists. */
const REPLACING: Answers = { replace: undefined, retype: undefined, allowEmpty: undefined };

/** Unmounting aborts the running import, and the server then keeps nothing of it. */
export function useImports(onImported: (index: string) => void): Imports {
  const { client, feed } = useSession();
  const [jobs, setJobs] = useState<readonly Job[]>([]);
  const [controller] = useState(() => new AbortController());
  useLayoutEffect(() => () => controller.abort(), []);

  function change({ file }: Job, changes: Partial<Job>): void {
    setJobs((all) => all.map((job) => (job.file === file ? { ...job, ...changes } : job)));
  }

  function add(files: readonly File[], index?: string): void {
    const added = files.map((file) => ({ file, answers: {}, asked: [], columns: [], isReading: true }));
    setJobs((all) => {
      const earlier = (file: File): Job | undefined => all.find((job) => !job.report && job.file.name === file.name);
      return [
        ...all.filter((job) => !files.some((file) => earlier(file) === job)),
        ...added.map((job) => ({ ...job, index: earlier(job.file)?.index ?? index ?? indexNameFor(job.file.name) })),
      ];
    });
  }

  async function run(): Promise<void> {
    for (const job of jobs.filter(({ report }) => !report)) {
      change(job, { share: 0, failure: undefined });
      try {
        const upload = { ...job, index: job.index.trim() };
        const report = await importFile(client, upload, controller.signal, (share) => change(job, { share }));
        change(job, { share: undefined, report });
        feed.announce(report.indexName);
        onImported(report.indexName);
      } catch (thrown) {
        return change(job, { share: undefined, ...failed(job, thrown) });
      }
    }
  }

  return {
    jobs,
    isBusy: jobs.some(({ share }) => share !== undefined),
    add,
    remove: ({ file }) => setJobs((all) => all.filter((job) => job.file !== file)),
    change,
    run,
  };
}

/** Keeps a job's preview true to its answers, and to the index that it goes into. */
export function usePreview(job: Job, indexes: readonly Index[], change: (changes: Partial<Job>) => void): void {
  const { client } = useSession();
  // Skipping is left out, since a preview always skips.
  const key = JSON.stringify([{ ...job.answers, skipBad: undefined }, findIndex(indexes, job.index.trim())?.id]);
  useLayoutEffect(() => {
    if (job.share !== undefined) return undefined;
    const controller = new AbortController();
    const { signal } = controller;
    change({ isReading: true });
    pause(job.preview ? PREVIEW_DELAY_MS : 0)
      .then(() => previewFile(client, { ...job, index: job.index.trim() || "untitled" }, signal))
      .then(
        (preview) => previewed(job, preview),
        (thrown) => failed(job, thrown),
      )
      .then((changes) => signal.aborted || change({ ...changes, isReading: false }));
    return () => {
      controller.abort();
      change({ isReading: false });
    };
  }, [key]);
}

export function retargeted({ answers }: Job, index: string): Partial<Job> {
  return { index, answers: { ...answers, ...REPLACING }, failure: undefined };
}

/** The questions that must be answered before the file can be imported. */
export function unanswered({ asked, answers }: Job): Question[] {
  return asked.filter(({ required, parameter }) => required && !answers[parameter]);
}

function previewed(job: Job, preview: Preview): Partial<Job> {
  const columns = job.answers.groupBy ? job.columns : [...new Set(preview.documents.flatMap(Object.keys))];
  const answered = job.asked.filter(({ parameter }) => job.answers[parameter]);
  const kept = job.asked.filter((old) => answered.includes(old) || preview.questions.some((q) => q.text === old.text));
  return { preview, columns, asked: withQuestions(kept, preview.questions), failure: undefined };
}

function failed(job: Job, thrown: unknown): Partial<Job> {
  const failure = Failure.from(thrown);
  const question = failure.extensions.question as Question | undefined;
  return { failure, asked: withQuestions(job.asked, question ? [question] : []) };
}

/** Each question keeps its place, so that the controls hold still. */
function withQuestions(asked: readonly Question[], questions: readonly Question[]): Question[] {
  return [...new Map([...asked, ...questions].map((question) => [question.text, question])).values()];
}
