import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { useSave } from "../api/use-save.ts";
import { formatCount } from "../ui/format.ts";
import { splitCommas, submitting } from "../ui/forms.ts";
import { RemoveButton } from "../ui/remove-button.tsx";
import { Failures } from "./section.tsx";
import { readIndex, updating, useIndex } from "./settings.ts";

interface Synonym {
  words: string[];
  to: string[] | null;
}

interface Data {
  settings: { synonyms: Synonym[] };
}

const SELECTION = "settings { synonyms { words to } }";
const ARROW = /=>|->|→/;
const MOST_SHOWN = 200;

export function Synonyms({ index }: { index: Index }): VNode {
  const loaded = useIndex<Data>(index, SELECTION);
  const { save, failure } = useSave();
  const synonyms = loaded.value?.settings.synonyms ?? [];

  /** The list is replaced whole, so it is read again first. */
  const edit = (change: (all: Synonym[]) => Synonym[]): Promise<boolean> =>
    save(async (client) => {
      const { settings } = await readIndex<Data>(client, index.name, SELECTION);
      return updating(index, { synonyms: change(settings.synonyms) })(client);
    });
  const without = (all: Synonym[], text: string): Synonym[] => all.filter((each) => printSynonym(each) !== text);
  const add = submitting(({ text }) => {
    const synonym = parseSynonym(text);
    return edit((all) => [...without(all, printSynonym(synonym)), synonym]);
  });

  return (
    <>
      <form class="with-button" onSubmit={add}>
        <input
          type="text"
          name="text"
          required
          autocomplete="off"
          aria-label="New synonyms"
          placeholder="sofa, couch"
        />
        <button type="submit" class="button">
          Add
        </button>
      </form>
      <p class="footnote">
        Each word finds the others. With an arrow, as in <code>{"fruit => apple, pear"}</code>, it holds one way.
      </p>
      <Failures load={loaded.failure} save={failure} />
      <ul class="rows">
        {synonyms
          .slice(-MOST_SHOWN)
          .map(printSynonym)
          .toReversed()
          .map((text) => (
            <li key={text}>
              <bdi>{text}</bdi>
              <RemoveButton label={`Remove the synonyms ${text}`} onClick={() => edit((all) => without(all, text))} />
            </li>
          ))}
      </ul>
      {synonyms.length > MOST_SHOWN && (
        <p class="footnote">{formatCount(synonyms.length - MOST_SHOWN)} more are in the settings file.</p>
      )}
    </>
  );
}

function parseSynonym(text: string): Synonym {
  const [words, ...targets] = text.split(ARROW).map(splitCommas);
  return { words, to: targets.length > 0 ? targets.flat() : null };
}

function printSynonym({ words, to }: Synonym): string {
  return words.join(", ") + (to ? ` → ${to.join(", ")}` : "");
}
