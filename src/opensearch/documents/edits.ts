import type { JsonObject } from "../../core/json.ts";
import type { Limits } from "../../core/limits.ts";
import { scopeTest } from "../../engine/access.ts";
import { conditionTest } from "../../engine/compile-filter.ts";
import { type CheckedDocument, checkDocument, checkJsonObject } from "../../engine/documents/check.ts";
import { requireDocumentId } from "../../engine/documents/id.ts";
import { mergePatch } from "../../engine/documents/merge-patch.ts";
import { type DocumentPlace, documentError } from "../../engine/documents/place.ts";
import { checkStrictly } from "../../engine/fields/strict.ts";
import { type FieldValue, fieldValues } from "../../engine/fields/values.ts";
import { VectorLengths } from "../../engine/fields/vectors.ts";
import type { IndexInfo } from "../../engine/index-info.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import type { Condition } from "../../query/condition.ts";
import type { Cluster } from "../cluster.ts";

/** One change to one document. It is kept as a recipe, since it must be redone when another write comes first. */
export type Edit = { id: string; place: DocumentPlace; updatedAt?: number } & (
  | { type: "upsert"; document: CheckedDocument; settings: IndexSettings }
  | { type: "patch"; patch: JsonObject; skipMissing?: boolean }
  | { type: "delete"; onlyIf?: (values: readonly FieldValue[]) => boolean }
);

/** A document's new content; or what else an edit comes to. */
export type Outcome = CheckedDocument | "deleted" | "untouched";

export function upsertEdit(
  input: unknown,
  settings: IndexSettings,
  limits: Limits,
  place: DocumentPlace & { body?: string },
): Edit & { type: "upsert" } {
  const document = checkDocument(input, settings, limits, place);
  return { type: "upsert", id: document.id, place, document, settings };
}

export function patchEdit(input: unknown, settings: IndexSettings, limits: Limits, place: DocumentPlace): Edit {
  const patch = checkJsonObject(input, settings, limits, place);
  return { type: "patch", id: requireDocumentId(patch, settings, place), place, patch };
}

export function deleteEdits(ids: readonly string[], condition?: Condition): Edit[] {
  const onlyIf = condition && conditionTest(condition);
  return ids.filter((id) => id !== "").map((id) => ({ type: "delete", id, place: {}, onlyIf }));
}

/** About how much text an edit gives to analyze. */
export function textLength(edit: Edit, before = ""): number {
  if (edit.type === "patch") return before.length + JSON.stringify(edit.patch).length;
  return edit.type === "upsert" ? edit.document.body.length : 0;
}

/** Says what edits make of an index's documents, and refuses those that the scopes forbid. */
export class Editor {
  readonly #index: IndexInfo;
  readonly #lengths: VectorLengths;
  readonly #limits: Limits;
  readonly #within: ((values: readonly FieldValue[]) => boolean) | undefined;

  constructor({ scopes, limits }: Cluster, index: IndexInfo) {
    this.#index = index;
    this.#lengths = new VectorLengths(index.fields);
    this.#limits = limits;
    this.#within = scopeTest(index, scopes, limits);
  }

  /** @param bodies The documents' texts before the edits. It is left holding those after. */
  run(edits: readonly Edit[], bodies: Map<string, string | undefined>): Map<string, Exclude<Outcome, "untouched">> {
    const outcomes = new Map<string, Exclude<Outcome, "untouched">>();
    for (const edit of edits) {
      const outcome = this.#apply(edit, bodies.get(edit.id));
      if (outcome === "untouched") continue;
      outcomes.set(edit.id, outcome);
      bodies.set(edit.id, outcome === "deleted" ? undefined : outcome.body);
    }
    return outcomes;
  }

  #apply(edit: Edit, before: string | undefined): Outcome {
    const { settings } = this.#index;
    const place = { ...edit.place, id: edit.id };
    const passes = (test: ((values: readonly FieldValue[]) => boolean) | undefined): boolean =>
      before !== undefined && (test?.(fieldValues(JSON.parse(before), settings)) ?? true);
    const visible = passes(this.#within);
    if (edit.type === "delete") return visible && passes(edit.onlyIf) ? "deleted" : "untouched";

    let after: CheckedDocument;
    if (edit.type === "upsert") {
      after =
        edit.settings === settings ? edit.document : checkDocument(edit.document.data, settings, this.#limits, place);
    } else if (before !== undefined && visible) {
      after = checkDocument(mergePatch(JSON.parse(before), edit.patch), settings, this.#limits, place);
      checkStrictly(this.#index, after, place, edit.patch);
    } else if (edit.skipMissing) {
      return "untouched";
    } else {
      throw documentError(
        place,
        "there is no such document to patch. Use upsertDocuments to add one, or pass skipMissing.",
      );
    }
    this.#lengths.check(after, place);
    if ((before === undefined || visible) && this.#within?.(after.values) !== false) return after;
    throw documentError(place, "this key or token may only write documents that pass its filter.", {
      code: "FORBIDDEN",
    });
  }
}
