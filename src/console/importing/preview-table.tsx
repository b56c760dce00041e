import type { VNode } from "preact";
import { type Field, typeName } from "../api/catalog.ts";
import type { Preview } from "./upload.ts";

interface Props {
  name: string;
  preview: Preview;
  /** The index's fields, whose types hold in place of the file's. */
  kept: readonly Field[];
}

const SHOWN_ROWS = 5;
const SHOWN_COLUMNS = 40;
const CELL_LENGTH = 120;

/** The first rows of a file, under their fields' names and types. */
export function PreviewTable({ name, preview, kept }: Props): VNode {
  const fields = preview.fields.slice(0, SHOWN_COLUMNS);
  return (
    // biome-ignore lint/a11y/noNoninteractiveTabindex: a region that scrolls needs the focus
    <section class="preview" aria-label={`First rows of ${name}`} tabIndex={0}>
      <table>
        <thead>
          <tr>
            {fields.map((field) => (
              <th key={field.name} scope="col">
                {field.name} <small>{typeName(kept.find((old) => old.name === field.name) ?? field)}</small>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {preview.documents.slice(0, SHOWN_ROWS).map((document) => (
            <tr>
              {fields.map((field) => (
                <td key={field.name} dir="auto">
                  {valuesAt(document, field.name).map(textOf).join(" · ").slice(0, CELL_LENGTH)}
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </section>
  );
}

/** A key may itself hold dots. */
function valuesAt(value: unknown, path: string): unknown[] {
  if (Array.isArray(value)) return value.flatMap((item) => valuesAt(item, path));
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => {
    if (key === path) return member ?? [];
    return path.startsWith(`${key}.`) ? valuesAt(member, path.slice(key.length + 1)) : [];
  });
}

function textOf(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value);
}
