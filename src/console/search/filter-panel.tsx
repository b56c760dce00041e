import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import type { Field } from "../api/catalog.ts";
import { OPEN, setBounds, toggleValue, withoutFilter } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { labelOf } from "../ui/format.ts";
import { RemoveButton } from "../ui/remove-button.tsx";
import { useNarrow } from "../ui/use-narrow.ts";
import { FacetList } from "./facet-list.tsx";
import { HitPlot } from "./hit-plot.tsx";
import { isFilterable, isRanged } from "./layout.ts";
import { NearControl } from "./near-control.tsx";
import { RangeControl } from "./range-control.tsx";
import { type Search, SHORT_LIST } from "./use-search.ts";

interface Props {
  fields: readonly Field[];
  search: Search;
  go: Routing["go"];
}

export function FilterPanel({ fields, search, go }: Props): VNode | null {
  const { plan, route, value: results, setList } = search;
  const [lastAdded, setLastAdded] = useState<string>();
  const isNarrow = useNarrow();
  if (!plan || !results) return null;
  const shown = new Set(plan.controls.map(({ field }) => field.name));
  const others = fields.filter((field) => isFilterable(field) && !shown.has(field.name));

  function add(field: Field): void {
    setList(field, SHORT_LIST);
    setLastAdded(field.name);
  }

  function remove(field: Field): void {
    setList(field, undefined);
    setLastAdded(undefined);
    go(withoutFilter(route, field.name));
  }

  return (
    <>
      {plan.geoField && (
        <ControlBox name="Near">
          <NearControl route={route} go={go} />
          {!isNarrow && <HitPlot results={results} />}
        </ControlBox>
      )}
      {plan.controls.map((control) => {
        const { field, isAdded } = control;
        const name = labelOf(field.name);
        return (
          <ControlBox key={field.name} name={name} takesFocus={field.name === lastAdded}>
            {isAdded && <RemoveButton label={`Remove the filter ${name}`} onClick={() => remove(field)} />}
            {isRanged(field) ? (
              <RangeControl
                control={control}
                histogram={results.histograms.get(field.name) ?? []}
                bounds={route.bounds.get(field.name) ?? OPEN}
                onBounds={(bounds) => go(setBounds(route, field.name, bounds))}
              />
            ) : (
              <FacetList
                control={control}
                facet={results.facets.get(field.name)}
                onToggle={(value) => go(toggleValue(route, field.name, value))}
                onList={(state) => setList(field, state)}
              />
            )}
          </ControlBox>
        );
      })}
      {others.length > 0 && <AddFilter fields={others} onAdd={add} />}
    </>
  );
}

function ControlBox(props: { name: string; takesFocus?: boolean; children: ComponentChildren }): VNode {
  const box = useRef<HTMLFieldSetElement>(null);
  useLayoutEffect(() => {
    if (props.takesFocus) box.current?.focus();
  }, [props.takesFocus]);
  return (
    <fieldset ref={box} class="control" tabIndex={-1}>
      <legend>{props.name}</legend>
      {props.children}
    </fieldset>
  );
}

/** Only the button adds, since each arrow key changes a closed list's value. */
function AddFilter({ fields, onAdd }: { fields: readonly Field[]; onAdd(field: Field): void }): VNode {
  const [name, setName] = useState("");
  const chosen = fields.find((field) => field.name === name);

  function submit(event: Event): void {
    event.preventDefault();
    if (chosen) onAdd(chosen);
    setName("");
  }

  return (
    <form class="with-button" onSubmit={submit}>
      <select
        aria-label="Add a filter"
        required
        value={name}
        onChange={({ currentTarget }) => setName(currentTarget.value)}
      >
        <option value="">Add a filter…</option>
        {fields.map((field) => (
          <option key={field.name} value={field.name}>
            {labelOf(field.name)}
          </option>
        ))}
      </select>
      <button type="submit" class="button">
        Add
      </button>
    </form>
  );
}
