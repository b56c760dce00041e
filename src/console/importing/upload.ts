import type { Field } from "../api/catalog.ts";
import { type Client, serverUrl } from "../api/client.ts";
import { Failure } from "../api/failure.ts";

/** The import parameters that are set. Only `split` has more than one value. */
export type Answers = Readonly<Record<string, readonly string[] | undefined>>;

export interface Upload {
  file: File;
  index: string;
  answers: Answers;
}

/** Something that a file leaves open. */
export interface Question {
  parameter: string;
  text: string;
  choices: { value: string; label?: string }[];
  assumed?: string;
  required?: boolean;
}

/** A message without its advice, and the parameters that it advises. */
export interface Remark {
  text: string;
  parameters: string[];
}

export interface Outcome {
  idField: string;
  generatedIds: boolean;
  questions: Question[];
  repeated: { count: number; ids: string[] };
  skipped: { count: number };
  notices: { warnings: Remark[]; skipped: Remark[] };
}

export interface Preview extends Outcome {
  documents: Record<string, unknown>[];
  fields: Pick<Field, "name" | "type" | "list">[];
}

export interface Report extends Outcome {
  indexName: string;
  count: number;
}

const EXTENSION = /(?:\.([a-z]\w*?))??(?:\.gz)?$/i;

/** `Spring sale.csv.gz` goes into `Spring-sale`. */
export function indexNameFor(fileName: string): string {
  const words = fileName
    .replace(EXTENSION, "")
    .normalize()
    .match(/[\p{L}\p{N}][\p{L}\p{M}\p{N}_]*/gu);
  return words?.join("-") ?? "";
}

export function previewFile(client: Client, upload: Upload, signal: AbortSignal): Promise<Preview> {
  return send(client, { ...upload, answers: { ...upload.answers, preview: ["true"] } }, signal);
}

export function importFile(
  client: Client,
  upload: Upload,
  signal: AbortSignal,
  onProgress: (share: number) => void,
): Promise<Report> {
  return send(client, upload, signal, onProgress);
}

/** Through XMLHttpRequest, since `fetch` does not say how much of a body has gone. */
function send<Answer>(
  client: Client,
  { file, index, answers }: Upload,
  signal: AbortSignal,
  onProgress?: (share: number) => void,
): Promise<Answer> {
  const params = new URLSearchParams({ fileName: file.name });
  for (const [name, values = []] of Object.entries(answers)) for (const value of values) params.append(name, value);
  const request = new XMLHttpRequest();
  request.open("POST", serverUrl(`indexes/${encodeURIComponent(index)}/documents?${params}`));
  request.responseType = "json";
  // The server tells the format from the file's name or content.
  for (const [name, value] of Object.entries({ ...client.headers, "content-type": "application/octet-stream" })) {
    request.setRequestHeader(name, value);
  }
  request.upload.onprogress = ({ loaded, total }) => onProgress?.(loaded / (total || 1));
  signal.addEventListener("abort", () => request.abort());

  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    request.onloadend = async () => {
      const { status, response } = request;
      if (status === 200) resolve(response);
      else reject(status === 0 ? await whyUnsent(file) : client.failureOf(status, response));
    };
    request.send(file);
  });
}

/** A request does not tell a lost connection from a body that it could not read. */
async function whyUnsent(file: File): Promise<Failure> {
  try {
    await file.slice(0, 1).arrayBuffer();
    return Failure.unreachable();
  } catch {
    return new Failure([
      { message: `${file.name} is a folder, or has changed since you chose it. Choose a file again.` },
    ]);
  }
}
