import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Index } from "../api/catalog.ts";
import { call } from "../api/literal.ts";
import { useLive } from "../api/use-live.ts";
import { type Save, useSave } from "../api/use-save.ts";
import type { Search } from "../search/use-search.ts";
import { Link } from "../shell/link.tsx";
import type { Routing } from "../shell/use-route.ts";
import { ConfirmDialog } from "../ui/confirm-dialog.tsx";
import { countOf, formatCount } from "../ui/format.ts";
import { RemoveButton } from "../ui/remove-button.tsx";
import { useDraft } from "../ui/use-draft.ts";
import {
  deleteRule,
  type Edit,
  editRules,
  type Pin,
  pinning,
  RULES,
  type Rule,
  type RulesData,
  releasing,
} from "./rule-edits.ts";
import { Failures } from "./section.tsx";
import { useIndex } from "./settings.ts";

const MOST_RULES = 50;
/** Each costs two of the aliases that an operation may have. The rest show their ids. */
const MOST_TITLES = 100;

/** The index's rules. Those that hold for the query come first, with their documents. */
export function Rules({ index, search, go }: { index: Index; search: Search; go: Routing["go"] }): VNode {
  const loaded = useIndex<RulesData>(index, RULES);
  const { save, failure } = useSave();
  const [deleting, setDeleting] = useState<Rule>();
  const rules = loaded.value?.settings.rules ?? [];
  const applies = (rule: Rule): boolean => search.value?.rules.some(({ name }) => name === rule.name) ?? false;
  const shown = rules.toSorted((a, b) => Number(applies(b)) - Number(applies(a))).slice(0, MOST_RULES);

  return (
    <>
      <p class="footnote">Search, then pin or hide a hit. That makes a rule for the query.</p>
      <Failures load={loaded.failure} save={failure} />
      <ul class="rows">
        {shown.map((rule) => (
          <li key={rule.name}>
            <div>
              <Link to={{ ...search.route, query: rule.query ?? search.route.query, page: 1 }} go={go}>
                {rule.name}
              </Link>
              <p class="footnote">{describeRule(rule)}</p>
            </div>
            <RemoveButton label={`Delete the rule ${rule.name}`} onClick={() => setDeleting(rule)} />
            {applies(rule) && (
              <RuleDocuments index={index.name} rule={rule} titleField={search.plan?.card.title?.name} save={save} />
            )}
          </li>
        ))}
      </ul>
      {rules.length > shown.length && (
        <p class="footnote">{formatCount(rules.length - shown.length)} more. Search for a rule’s query to see it.</p>
      )}
      {deleting && (
        <ConfirmDialog
          title={`Delete the rule “${deleting.name}”?`}
          verb="Delete"
          change={(client) => deleteRule(client, index.name, deleting.name)}
          onClose={() => setDeleting(undefined)}
        >
          {describeRule(deleting)}
        </ConfirmDialog>
      )}
    </>
  );
}

function RuleDocuments(props: { index: string; rule: Rule; titleField: string | undefined; save: Save }): VNode {
  const { index, rule, titleField, save } = props;
  const titleOf = useTitles(index, titleField, [...(rule.pin ?? []).map(({ id }) => id), ...(rule.hide ?? [])]);
  const edit = (change: Edit): Promise<boolean> => save((client) => editRules(client, index, [rule.name], change));
  return (
    <ul class="rule-documents">
      {rule.pin?.map((pin) => (
        <li key={pin.id}>
          <Position pin={pin} title={titleOf(pin.id)} onPosition={(position) => edit(pinning(pin.id, position))} />
          <bdi>{titleOf(pin.id)}</bdi>
          <RemoveButton label={`Unpin ${titleOf(pin.id)}`} onClick={() => edit(releasing(pin.id))} />
        </li>
      ))}
      {rule.hide?.map((id) => (
        <li key={id}>
          <span class="badge error">Hidden</span>
          <bdi>{titleOf(id)}</bdi>
          <RemoveButton label={`Stop hiding ${titleOf(id)}`} onClick={() => edit(releasing(id))} />
        </li>
      ))}
    </ul>
  );
}

function Position({
  pin,
  title,
  onPosition,
}: {
  pin: Pin;
  title: string;
  onPosition(position: number): Promise<boolean>;
}): VNode {
  const [draft, setDraft] = useDraft(String(pin.position));
  async function commit(input: HTMLInputElement): Promise<void> {
    if (input.reportValidity() && !(await onPosition(input.valueAsNumber))) setDraft(String(pin.position));
  }
  return (
    <input
      type="number"
      min="1"
      required
      aria-label={`Position of ${title}`}
      value={draft}
      onInput={({ currentTarget }) => setDraft(currentTarget.value)}
      onChange={({ currentTarget }) => commit(currentTarget)}
    />
  );
}

/** Gives each document's title, or else its id. */
function useTitles(index: string, field: string | undefined, all: readonly string[]): (id: string) => string {
  const ids = all.slice(0, MOST_TITLES);
  const { value: titles } = useLive({
    key: JSON.stringify([field, ids]),
    index,
    async load(client, signal) {
      if (field === undefined || ids.length === 0) return undefined;
      const reads = ids.map((id, at) => `d${at}: ${call("document", { index, id })} { ${call("value", { field })} }`);
      const data = await client.run<Record<string, { value: unknown } | null>>(`{ ${reads.join(" ")} }`, {}, signal);
      return new Map(ids.map((id, at) => [id, data[`d${at}`]?.value]));
    },
  });
  return (id) => String(titles?.get(id) ?? id);
}

function describeRule({ query, contains, from, until, pin, hide, filter, boosts, data }: Rule): string {
  const effects = [
    pin?.length && `pins ${formatCount(pin.length)}`,
    hide?.length && `hides ${formatCount(hide.length)}`,
    filter && "filters",
    boosts?.length && `adds ${countOf(boosts.length, "boost")}`,
    data !== null && "returns data",
  ].filter(Boolean);
  const searches = query === null ? "every search" : `${contains ? "searches with " : ""}“${query}”`;
  const period =
    (from ? ` from ${new Date(from).toLocaleString()}` : "") +
    (until ? ` until ${new Date(until).toLocaleString()}` : "");
  return `For ${searches}${period}: ${effects.join(", ") || "does nothing"}.`;
}
