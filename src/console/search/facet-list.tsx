import type { VNode } from "preact";
import { useState } from "preact/hooks";
import { formatCount, labelOf } from "../ui/format.ts";
import { useFocus } from "../ui/use-focus.ts";
import type { ControlState, Facet } from "./load-results.ts";
import { type ListState, SHORT_LIST } from "./use-search.ts";

interface Props {
  control: ControlState;
  facet: Facet | null | undefined;
  onToggle(value: string): void;
  onList(state: ListState): void;
}

const LONG_LIST: ListState = { limit: 50, search: "" };

export function FacetList({ control, facet, onToggle, onList }: Props): VNode | null {
  const { field, ticked, limit, search } = control;
  const isLong = limit === LONG_LIST.limit;
  // A list that was already long when a phone's sheet opened must not raise the keyboard.
  const [wasExpandedHere, setExpandedHere] = useState(false);
  const finder = useFocus<HTMLInputElement>(isLong && wasExpandedHere);
  if (!facet) return null;
  const hidden = facet.totalValues - facet.values.filter(({ count }) => count > 0).length;

  function toggleLength(): void {
    setExpandedHere(true);
    onList(isLong ? SHORT_LIST : LONG_LIST);
  }

  return (
    <>
      {isLong && (
        <input
          ref={finder}
          type="search"
          aria-label={`Find a value of ${labelOf(field.name)}`}
          placeholder="Find a value"
          value={search}
          onInput={({ currentTarget }) => onList({ limit, search: currentTarget.value })}
        />
      )}
      <ul class="facet-values">
        {facet.values.map(({ value, count }) => (
          <li key={value}>
            <label title={value}>
              <input type="checkbox" checked={ticked.includes(value)} onChange={() => onToggle(value)} />
              <bdi>{value || "(empty)"}</bdi> <span class="count">{formatCount(count)}</span>
            </label>
          </li>
        ))}
      </ul>
      {facet.values.length === 0 && <p class="muted">No values</p>}
      {isLong && hidden > 0 && <p class="footnote">{formatCount(hidden)} more. Type above to find them.</p>}
      {(isLong || hidden > 0) && (
        <button type="button" class="text-button" onClick={toggleLength}>
          {isLong ? "Show fewer" : `${formatCount(hidden)} more`}
        </button>
      )}
    </>
  );
}
