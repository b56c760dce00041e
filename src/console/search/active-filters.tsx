import type { VNode } from "preact";
import { type Bounds, OPEN, type Route, setBounds, setNear, toggleValue, withoutFilters } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { formatNumber, labelOf } from "../ui/format.ts";
import { Icon } from "../ui/icon.tsx";
import { printPoint } from "./geo.ts";

interface Chip {
  name: string;
  value: string;
  without: Route;
}

export function chipsOf(route: Route): Chip[] {
  const { ticked, bounds, near, radius } = route;
  const place = near && printPoint(near) + (radius ? `, within ${radius} km` : "");
  return [
    ...[...ticked].flatMap(([field, values]) =>
      values.map((value) => ({ name: labelOf(field), value, without: toggleValue(route, field, value) })),
    ),
    ...[...bounds].map(([field, ends]) => ({
      name: labelOf(field),
      value: describe(ends),
      without: setBounds(route, field, OPEN),
    })),
    ...(place ? [{ name: "Near", value: place, without: setNear(route, undefined) }] : []),
  ];
}

export function ActiveFilters({ route, go }: Routing): VNode | null {
  const chips = chipsOf(route);
  if (chips.length === 0) return null;
  // Keyed by position, so that when a chip is removed the next one reuses its button, and keeps the focus.
  return (
    <div class="active-filters">
      {chips.map(({ name, value, without }, at) => (
        <button
          key={at}
          type="button"
          class="chip"
          aria-label={`Remove the filter ${name}: ${value}`}
          onClick={() => go(without)}
        >
          <span>
            {name}: <strong>{value}</strong>
          </span>
          <Icon name="close" />
        </button>
      ))}
      <button type="button" class="text-button" onClick={() => go(withoutFilters(route))}>
        Clear all
      </button>
    </div>
  );
}

function describe({ min, max }: Bounds): string {
  if (min && max) return `${formatNumber(min)} to ${formatNumber(max)}`;
  return min ? `from ${formatNumber(min)}` : `up to ${formatNumber(max)}`;
}
