import type { VNode } from "preact";
import type { Field, Index } from "../api/catalog.ts";
import { useSave } from "../api/use-save.ts";
import { useDraft } from "../ui/use-draft.ts";
import { Failures } from "./section.tsx";
import { updating } from "./settings.ts";

/** The slider's stops. The box beside it takes any weight. */
const STOPS = [0.1, 0.3, 0.5, 1, 2, 3, 5, 10, 20];

export function Weights({ index }: { index: Index }): VNode {
  const { save, failure } = useSave();
  return (
    <>
      <p class="footnote">A match in a heavier field ranks higher.</p>
      <div class="weights">
        {index.fields
          .filter(({ searchable }) => searchable)
          .map((field) => (
            <Weight
              key={field.name}
              field={field}
              onWeight={(weight) => save(updating(index, { fields: [{ name: field.name, weight }] }))}
            />
          ))}
      </div>
      <Failures save={failure} />
    </>
  );
}

function Weight({ field, onWeight }: { field: Field; onWeight(weight: number): Promise<boolean> }): VNode {
  const saved = String(field.weight);
  const [draft, setDraft] = useDraft(saved);

  async function commit(text: string): Promise<void> {
    if (text === "" || !(await onWeight(Number(text)))) setDraft(saved);
  }

  const stopOf = ({ valueAsNumber }: HTMLInputElement): string => String(STOPS[valueAsNumber]);
  return (
    <>
      <code title={field.name}>{field.name}</code>
      <input
        type="range"
        max={STOPS.length - 1}
        aria-label={`Weight of ${field.name}`}
        aria-valuetext={draft}
        value={Math.max(
          0,
          STOPS.findLastIndex((stop) => stop <= Number(draft)),
        )}
        onInput={({ currentTarget }) => setDraft(stopOf(currentTarget))}
        onChange={({ currentTarget }) => commit(stopOf(currentTarget))}
      />
      <input
        type="number"
        min="0"
        step="any"
        aria-label={`Weight of ${field.name}`}
        value={draft}
        onInput={({ currentTarget }) => setDraft(currentTarget.value)}
        onChange={({ currentTarget }) => commit(currentTarget.value)}
      />
    </>
  );
}
