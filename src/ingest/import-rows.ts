import { findIndex } from "../engine/access.ts";
import { checkSomeLeft } from "../engine/documents/none-left.ts";
import type { Engine } from "../engine/engine.ts";
import { awaitsFields } from "../engine/fields/lookup.ts";
import type { IndexInfo } from "../engine/index-info.ts";
import type { ImportedDocument } from "../engine/writes.ts";
import { chooseIds, type IdChoice, idAssigner, SAMPLED_ROWS, sampleOf } from "./identify.ts";
import type { ImportOptions, ImportReport, Question } from "./options.ts";
import type { Reading, Row, Rows } from "./reading.ts";
import { withImpliedSettings } from "./shape/implied-settings.ts";
import { reshaped } from "./shape/reshape.ts";

const REPORTED_SKIPS = 100;

export type ImportTarget = Pick<Engine, "limits" | "listIndexes" | "countDocuments" | "importDocuments">;

export interface RowImportOptions extends ImportOptions {
  index: string;
  /** For a caller who may not change an existing index's settings. */
  keepSettings?: boolean;
}

/** One import, all or nothing, of whatever `read` finds. */
export async function importRows(
  engine: ImportTarget,
  read: (reading: Reading) => Rows,
  options: RowImportOptions,
): Promise<ImportReport> {
  const { index, replace, skipBad, allowEmpty, signal } = options;
  const existing = await indexNamed(engine, index);
  const declaredId = options.idField ?? options.settings?.idField;
  const warnings = new Set<string>();
  const questions = new Map<string, Question>();
  const skipped: ImportReport["skipped"] = { count: 0, messages: [] };
  let documents = 0;

  const skip = (message: string): void => {
    if (skipped.count++ < REPORTED_SKIPS) skipped.messages.push(message);
    options.onSkip?.(message);
  };
  const batches = reshaped(read, {
    ...options,
    limits: engine.limits,
    idField: declaredId ?? existing?.settings.idField,
    fields: options.settings?.fields ?? existing?.settings.fields ?? [],
    warn(message, question) {
      warnings.add(message);
      if (question) questions.set(question.text, question);
    },
    reject(error) {
      if (!skipBad) throw error;
      skip(error.message);
    },
    advance(source, share) {
      signal?.throwIfAborted();
      options.onProgress?.({ source, share, documents });
    },
  })[Symbol.asyncIterator]();

  async function* identified(first: Row[], ids: IdChoice): AsyncGenerator<ImportedDocument[]> {
    const giveId = ids.generatedIds ? idAssigner(ids.idField) : undefined;
    for (let rows = first; rows.length > 0; ) {
      // The next batch is read while the engine works on this one. If that fails, it throws when the batch is awaited.
      const next = nextRows(batches);
      next.catch(() => {});
      yield giveId ? rows.map(giveId) : rows;
      documents += rows.length;
      rows = await next;
      signal?.throwIfAborted();
    }
  }

  try {
    const first = await nextRows(batches, SAMPLED_ROWS);
    if (first.length === 0) checkSomeLeft(options, { kept: 0, skipped: skipped.count });
    const sample = sampleOf(first);
    const isSettled = existing !== undefined && !replace && (await engine.countDocuments(index)) > 0;
    const ids =
      declaredId === undefined
        ? chooseIds(sample, existing?.settings.idField, isSettled, options.groupBy)
        : { idField: declaredId, generatedIds: false };
    const isFresh = !existing || replace || (awaitsFields(existing) && !options.keepSettings);
    const settings = isFresh
      ? withImpliedSettings(options.settings, existing?.settings, sample, (note) =>
          warnings.add(`${first[0].source}: ${note}`),
        )
      : options.settings;
    const keepsId = ids.idField === existing?.settings.idField;
    const result = await engine.importDocuments({
      index,
      documents: identified(first, ids),
      settings: keepsId ? settings : { ...settings, idField: ids.idField },
      replace,
      retype: options.retype,
      allowEmpty,
      onBadDocument: skipBad ? skip : undefined,
      signal,
    });
    return {
      ...result,
      ...ids,
      skipped,
      warnings: [...warnings, ...result.warnings],
      questions: [...questions.values()],
    };
  } finally {
    await batches.return?.();
  }
}

export async function indexNamed(engine: ImportTarget, name: string): Promise<IndexInfo | undefined> {
  return findIndex(await engine.listIndexes(), name, []);
}

/** The next `least` rows or more. Fewer only at the end of the input. */
async function nextRows(batches: AsyncIterator<Row[]>, least = 1): Promise<Row[]> {
  let rows: Row[] = [];
  while (rows.length < least) {
    const { done, value } = await batches.next();
    if (done) break;
    rows = rows.concat(value);
  }
  return rows;
}
