import type { JsonObject } from "../../core/json.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import type { CheckedDocument } from "../documents/check.ts";
import { type DocumentPlace, documentError } from "../documents/place.ts";
import type { FieldInfo, IndexInfo } from "../index-info.ts";
import { findField } from "./lookup.ts";
import type { PathNode } from "./path-node.ts";
import { FIELD_TYPES } from "./types.ts";
import type { FieldValue } from "./values.ts";

/**
 * In a strict index, refuses a document with an undeclared field or a value of the wrong type. Of a patched document
 * only the keys of `patch` are judged, since the rest may be older than the setting.
 */
export function checkStrictly(
  index: Pick<IndexInfo, "settings" | "fields">,
  { id, values }: Pick<CheckedDocument, "id" | "values">,
  place: DocumentPlace,
  patch?: JsonObject,
): void {
  if (!index.settings.strict) return;
  const isWritten = (node: PathNode): boolean => !patch || Object.hasOwn(patch, node.lineage()[0].key);
  const refusal = (field: string, fault: string): Error => documentError({ ...place, id }, fault, { field });

  const stray = values.undeclared?.find(isWritten)?.path;
  if (stray !== undefined) {
    const declared = index.settings.fields.filter(({ dropped }) => !dropped).map(({ name }) => name);
    const advice = didYouMeanHint(stray, declared) || " Declare it in the index's fields, or leave it out.";
    throw refusal(stray, `the index is strict, and field ${quote(stray)} is not declared.${advice}`);
  }
  for (const value of values) {
    const fault = isWritten(value.node) && faultOf(value, findField(index, value.path));
    if (fault) throw refusal(value.path, `the index is strict, and ${fault}`);
  }
}

/** Why a value does not fit its field, if it does not. An undeclared type or `list` is taken from earlier writes. */
function faultOf(value: FieldValue, field: FieldInfo | undefined): string | undefined {
  const { node, path, kind, text } = value;
  if (node.rule.opaque || kind === "key" || node.rule.type === "VECTOR") return undefined;
  const type = node.rule.type ?? (field?.untyped ? undefined : field?.type);
  if (type === "JSON") return undefined;
  if (type && !FIELD_TYPES[type].fits(value)) return `field ${quote(path)} is ${type}, but holds ${quote(text)}.`;

  const settled = field?.empty ? undefined : field?.steps;
  // A parent object may become a list with its first value. The field itself is a list only if it is declared one.
  const takesList = (step: PathNode, depth: number): boolean =>
    step.rule.list ?? settled?.[depth]?.list ?? step !== node;
  const listed = node.lineage().find((step, depth) => step.list && !takesList(step, depth));
  return listed && `field ${quote(listed.path)} takes one value, but holds a list. Declare it with "list": true.`;
}
