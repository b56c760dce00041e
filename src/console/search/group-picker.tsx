import type { VNode } from "preact";
import type { Field } from "../api/catalog.ts";
import type { Routing } from "../shell/use-route.ts";
import { labelOf } from "../ui/format.ts";
import { isGroupable } from "./layout.ts";

export function GroupPicker({ fields, route, go }: Routing & { fields: readonly Field[] }): VNode {
  return (
    <select
      class="group-picker"
      aria-label="Group by"
      value={route.group}
      onChange={({ currentTarget }) => go({ ...route, group: currentTarget.value, page: 1 })}
    >
      <option value="">No groups</option>
      {fields.filter(isGroupable).map(({ name }) => (
        <option key={name} value={name}>
          By {labelOf(name)}
        </option>
      ))}
    </select>
  );
}
