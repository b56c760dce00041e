import { badInput } from "../../core/errors.ts";
import type { IndexInfo } from "../index-info.ts";
import type { IndexSettingsInput } from "../settings.ts";
import type { ImportRequest } from "../writes.ts";
import { unknownField } from "./lookup.ts";
import { isUnder } from "./rules.ts";

/** The update that drops these fields. It is a setting, so that neither a rebuild nor a later write brings them back. */
export function droppingFields(index: IndexInfo, names: readonly string[]): IndexSettingsInput {
  const known = [...index.fields, ...index.settings.fields];
  const unknown = names.find((name) => !known.some((field) => isUnder(field.name, name)));
  if (unknown !== undefined) throw unknownField(index, unknown);
  return { fields: names.map((name) => ({ name, dropped: true })) };
}

/** Whether an import starts from no inferred fields. Documents that stayed would still need them. */
export function retypes({ retype = false, replace }: Pick<ImportRequest, "retype" | "replace">): boolean {
  if (retype && !replace) throw badInput("--retype needs --replace, since the documents that stay have the old types.");
  return retype;
}
