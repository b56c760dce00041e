import type { VNode } from "preact";
import type { Index, Match } from "../api/catalog.ts";
import { useSave } from "../api/use-save.ts";
import { Option } from "../ui/option.tsx";
import { useDraft } from "../ui/use-draft.ts";
import { Failures } from "./section.tsx";
import { updating, useIndex } from "./settings.ts";

interface Data {
  settings: { typos: { enabled: boolean; always: boolean }; strict: boolean };
}

const MATCHES: Record<Match, string> = {
  ALL: "Every word",
  AUTO: "Every word, or else any",
  BEST: "Every word, then the best partial matches",
  ANY: "Any word",
};

export function Strictness({ index }: { index: Index }): VNode {
  const loaded = useIndex<Data>(index, "settings { typos { enabled always } strict }");
  const { save, failure } = useSave();
  const [match, showMatch] = useDraft(index.match);
  const settings = loaded.value?.settings;
  const update = (changes: object): Promise<boolean> => save(updating(index, changes));

  async function chooseMatch(chosen: Match): Promise<void> {
    showMatch(chosen);
    if (!(await update({ match: chosen }))) showMatch(index.match);
  }

  /** A strict index has only the fields that it declares, so those that it has now are declared with it. */
  const setStrict = (strict: boolean): Promise<boolean> =>
    update({ strict, fields: strict ? index.fields.map(({ name, type }) => ({ name, type })) : undefined });

  return (
    <>
      <fieldset class="choices column">
        <legend>A hit needs</legend>
        {Object.entries(MATCHES).map(([value, label]) => (
          <label key={value} class="option">
            <input type="radio" name="match" checked={value === match} onChange={() => chooseMatch(value as Match)} />
            {label}
          </label>
        ))}
      </fieldset>
      {!match && (
        <p class="footnote">
          Until you choose, this page adds the best partial matches, and other searches take every word, or else any.
        </p>
      )}
      {settings && (
        <div class="choices column">
          <Option checked={settings.typos.enabled} onChange={(enabled) => update({ typos: { enabled } })}>
            Forgive typos
          </Option>
          {settings.typos.enabled && (
            <Option checked={settings.typos.always} onChange={(always) => update({ typos: { always } })}>
              Even in words that the index holds
            </Option>
          )}
          <Option checked={settings.strict} onChange={setStrict}>
            Refuse documents with new fields or other types. This rebuilds the index
          </Option>
        </div>
      )}
      <Failures load={loaded.failure} save={failure} />
    </>
  );
}
