import type { Json } from "../../core/json.ts";
import { quote } from "../../core/quote.ts";
import { type DocumentPlace, documentError } from "../documents/place.ts";
import type { FieldInfo } from "../index-info.ts";
import { MAX_DIMENSIONS } from "../vector.ts";
import type { DocumentValues } from "./values.ts";

/** What keeps a value from being a vector, if anything does. */
export function vectorFault(value: Json | readonly unknown[]): string | undefined {
  if (!Array.isArray(value)) return `is ${quote(value)}, not a list of numbers`;
  if (value.length === 0 || value.length > MAX_DIMENSIONS) {
    return `has ${value.length} numbers, and a vector has from 1 to ${MAX_DIMENSIONS}`;
  }
  const at = value.findIndex((item) => !Number.isFinite(item));
  return at < 0 ? undefined : `has ${quote(value[at])} as item ${at + 1}, which is not a number`;
}

/** Holds the documents of one write to the length of each VECTOR field, which the field's first vector sets. */
export class VectorLengths {
  readonly #lengths: Map<string, number | undefined>;

  constructor(fields: readonly Pick<FieldInfo, "name" | "dimensions">[]) {
    this.#lengths = new Map(fields.filter(({ dimensions }) => dimensions).map((one) => [one.name, one.dimensions]));
  }

  of(field: string | undefined): number | undefined {
    return field === undefined ? undefined : this.#lengths.get(field);
  }

  check({ id, values }: { id: string; values: DocumentValues }, place: DocumentPlace): void {
    for (const { path: field, value } of values.vectors ?? []) {
      const fault = vectorFault(value);
      if (fault) throw documentError({ ...place, id }, `the vector in field ${quote(field)} ${fault}.`, { field });
      const { length } = value as number[];
      const expected = this.#lengths.get(field) ?? length;
      this.#lengths.set(field, expected);
      if (length === expected) continue;
      const message = `the vector in field ${quote(field)} has ${length} numbers, but the index's have ${expected}. To change their length, import with --replace --retype.`;
      throw documentError({ ...place, id }, message, { field });
    }
  }
}
