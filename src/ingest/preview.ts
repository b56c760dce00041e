import { SiftqlError } from "../core/errors.ts";
import type { JsonObject } from "../core/json.ts";
import { checkDocument } from "../engine/documents/check.ts";
import { parseDocument } from "../engine/documents/parse.ts";
import { describeFields, FieldCatalog } from "../engine/fields/catalog.ts";
import { DEFAULT_SETTINGS, type FieldType } from "../engine/settings.ts";
import { applySettings } from "../engine/settings-input.ts";
import type { ImportRequest, ImportResult } from "../engine/writes.ts";
import { type ImportTarget, importRows, indexNamed } from "./import-rows.ts";
import type { ImportOptions, ImportReport, Question } from "./options.ts";
import type { Reading, Rows } from "./reading.ts";

const SHOWN_DOCUMENTS = 20;
const EXAMINED_DOCUMENTS = 1_000;
const LONGEST_LIKELY_ID = 200;

/** What an import would make of the start of a file. */
export interface ImportPreview
  extends Pick<ImportReport, "idField" | "generatedIds" | "repeated" | "skipped" | "warnings" | "questions"> {
  /** The first few. */
  documents: JsonObject[];
  /** With the types that this file's values give them. */
  fields: { name: string; type: FieldType; list: boolean }[];
}

/** Writes nothing. A question that would stop the import is given its first choice, so that the others show too. */
export async function previewRows(
  engine: ImportTarget,
  read: (reading: Reading) => Rows,
  options: ImportOptions & { index: string },
): Promise<ImportPreview> {
  const sample = new Sample(engine);
  try {
    const report = await importRows(sample.target, read, { ...options, skipBad: true, allowEmpty: true });
    const { idField, generatedIds, repeated, skipped, warnings } = report;
    const questions = [...report.questions, ...questionsOfIds(sample.documents, report, options)];
    const documents = sample.documents.slice(0, SHOWN_DOCUMENTS);
    return { documents, fields: sample.fields, idField, generatedIds, questions, repeated, skipped, warnings };
  } catch (error) {
    const question = error instanceof SiftqlError ? (error.details?.question as Question | undefined) : undefined;
    if (!question || options[question.parameter] !== undefined) throw error;
    const { parameter, choices } = question;
    const answer = parameter === "headerRow" ? Number(choices[0].value) : choices[0].value;
    const preview = await previewRows(engine, read, { ...options, [parameter]: answer });
    return { ...preview, questions: [question, ...preview.questions] };
  }
}

/** Takes the first documents of an import in place of the engine. */
class Sample {
  readonly documents: JsonObject[] = [];
  fields: ImportPreview["fields"] = [];
  readonly target: ImportTarget;

  constructor(engine: ImportTarget) {
    this.target = {
      limits: engine.limits,
      listIndexes: () => engine.listIndexes(),
      countDocuments: (index) => engine.countDocuments(index),
      importDocuments: (request) => this.#take(request),
    };
  }

  async #take({ index, documents, settings: given, onBadDocument }: ImportRequest): Promise<ImportResult> {
    const { limits } = this.target;
    const settings = applySettings((await indexNamed(this.target, index))?.settings ?? DEFAULT_SETTINGS, given);
    const catalog = new FieldCatalog([], settings, limits);
    const ids = new Set<string>();
    const repeats = new Set<string>();
    let left = EXAMINED_DOCUMENTS;
    for await (const batch of documents) {
      for (const { data, ...place } of batch.slice(0, left)) {
        try {
          const checked = checkDocument(
            typeof data === "string" ? parseDocument(data, place) : data,
            settings,
            limits,
            place,
          );
          catalog.observe(checked.values, checked.id);
          (ids.has(checked.id) ? repeats : ids).add(checked.id);
          this.documents.push(checked.data);
        } catch (error) {
          if (!(error instanceof SiftqlError)) throw error;
          onBadDocument?.(error.message);
        }
      }
      left -= batch.length;
      if (left <= 0) break;
    }
    const { fields, warnings } = catalog.finish();
    this.fields = describeFields(fields, settings).map(({ name, type, list }) => ({ name, type, list }));
    const repeated = { count: repeats.size, ids: [...repeats].slice(0, SHOWN_DOCUMENTS) };
    return { indexName: index, count: ids.size, repeated, cursor: "", warnings };
  }
}

function canBeId(value: unknown): boolean {
  return (
    Number.isSafeInteger(value) || (typeof value === "string" && value !== "" && value.length <= LONGEST_LIKELY_ID)
  );
}

function questionsOfIds(documents: readonly JsonObject[], report: ImportReport, options: ImportOptions): Question[] {
  const { idField, generatedIds, repeated } = report;
  const questions: Question[] = [];
  const isUnique = (name: string): boolean => {
    const values = documents.map((document) => document[name]);
    return values.every(canBeId) && new Set(values).size === values.length;
  };
  const choices = Object.keys(documents.at(0) ?? {}).filter((name) => isUnique(name) || name === idField);
  if (options.idField === undefined && choices.length > 0) {
    const text = "Which column identifies a document?";
    const assumed = generatedIds ? undefined : idField;
    questions.push({ parameter: "idField", text, choices: choices.map((value) => ({ value })), assumed });
  }
  const isAsked = report.questions.some(({ parameter }) => parameter === "groupBy");
  if (repeated.count > 0 && options.groupBy === undefined && !isAsked) {
    const text = "Some ids repeat. Do rows with the same id belong to one document?";
    questions.push({ parameter: "groupBy", text, choices: [{ value: idField }] });
  }
  return questions;
}
