import type { VNode } from "preact";
import type { Field } from "../api/catalog.ts";
import { BY_DISTANCE } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { labelOf } from "../ui/format.ts";
import { isRanged } from "./layout.ts";

interface Props extends Routing {
  fields: readonly Field[];
  title: Field | undefined;
}

const ORDERS: Partial<Record<Field["type"], { asc: string; desc: string }>> = {
  STRING: { asc: "A to Z", desc: "Z to A" },
  NUMBER: { asc: "low to high", desc: "high to low" },
  DATE: { asc: "oldest first", desc: "newest first" },
};

export function SortPicker({ fields, title, route, go }: Props): VNode {
  const { sort, near } = route;
  const sortable = fields.filter((field) => field.returned && (isRanged(field) || field.name === title?.name));
  const options = new Map([["", "Best match"]]);
  if (near) options.set(BY_DISTANCE, "Nearest first");
  for (const { name, type } of sortable) {
    for (const [direction, order] of Object.entries(ORDERS[type] ?? {})) {
      options.set(`${name}:${direction}`, `${labelOf(name)}, ${order}`);
    }
  }
  if (!options.has(sort)) options.set(sort, sort);

  return (
    <select
      aria-label="Sort by"
      value={sort}
      onChange={({ currentTarget }) => go({ ...route, sort: currentTarget.value, page: 1 })}
    >
      {[...options].map(([value, label]) => (
        <option key={value} value={value}>
          {label}
        </option>
      ))}
    </select>
  );
}
