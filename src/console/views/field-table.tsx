import type { VNode } from "preact";
import { type Field, typeName } from "../api/catalog.ts";
import { Bar } from "../ui/bar.tsx";
import { formatBytes } from "../ui/format.ts";

interface Props {
  fields: readonly Field[];
  /** Empty when the key or the engine does not tell them. */
  sizes: ReadonlyMap<string, number>;
}

export function FieldTable({ fields, sizes }: Props): VNode {
  const sizeOf = ({ name }: Field): number => sizes.get(name) ?? 0;
  const largest = Math.max(...sizes.values());
  return (
    <section class="card panel">
      <h2>Fields</h2>
      <table aria-label="Fields">
        <thead>
          <tr>
            <th scope="col">Name</th>
            <th scope="col">Type</th>
            <th scope="col" class="wide-only">
              Search weight
            </th>
            {sizes.size > 0 && (
              <th scope="col" colSpan={2}>
                Indexed size
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {fields
            .toSorted((a, b) => sizeOf(b) - sizeOf(a))
            .map((field) => (
              <tr key={field.name}>
                <th scope="row">
                  <code>{field.name}</code>
                </th>
                <td class="muted">{typeName(field)}</td>
                <td class="muted wide-only">{field.searchable ? field.weight : "not searched"}</td>
                {sizes.size > 0 && (
                  <>
                    <td class="bar-cell">
                      <Bar share={sizeOf(field) / largest} />
                    </td>
                    <td class="number">{formatBytes(sizeOf(field))}</td>
                  </>
                )}
              </tr>
            ))}
        </tbody>
      </table>
    </section>
  );
}
