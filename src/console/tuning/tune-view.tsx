import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Index } from "../api/catalog.ts";
import type { Client } from "../api/client.ts";
import { useSave } from "../api/use-save.ts";
import type { Hit } from "../search/load-results.ts";
import { SearchPage } from "../search/search-page.tsx";
import { useSearch } from "../search/use-search.ts";
import { routeTo } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { ConfirmDialog } from "../ui/confirm-dialog.tsx";
import { countOf } from "../ui/format.ts";
import { FollowedTable } from "./followed-table.tsx";
import { Meaning } from "./meaning.tsx";
import { Queries } from "./queries.tsx";
import { editQueryRule, editRules, hiding, pinning, releasing } from "./rule-edits.ts";
import { Rules } from "./rules.tsx";
import { Failures, Section } from "./section.tsx";
import { SettingsFile } from "./settings-file.tsx";
import { Strictness } from "./strictness.tsx";
import { Synonyms } from "./synonyms.tsx";
import { Weights } from "./weights.tsx";

interface Props extends Routing {
  index: Index;
  indexes: readonly Index[];
}

const PANEL = { name: "Settings", icon: "sliders" } as const;
const DELETE = "mutation ($name: String!) { deleteIndex(name: $name) }";

/** An index's settings, beside a search that shows each change. */
export function TuneView({ index, indexes, route, go }: Props): VNode {
  const search = useSearch(index, route);
  const { save, failure } = useSave();
  const [isDeleting, setDeleting] = useState(false);
  const { name } = index;

  function actions({ documentId: id, pinned }: Hit): VNode | undefined {
    if (!search.value) return undefined;
    // The query and sort of the hits on screen. After a slow answer, the search box may already hold another query.
    const { query, sort } = search.value.plan.route;
    const applied = search.value.rules.map((rule) => rule.name);
    const pin = (client: Client): Promise<void> =>
      pinned ? editRules(client, name, applied, releasing(id)) : editQueryRule(client, name, query, pinning(id));
    return (
      <>
        {!sort && (
          <button type="button" class="button small" onClick={() => save(pin)}>
            {pinned ? "Unpin" : "Pin"}
          </button>
        )}
        <button
          type="button"
          class="button small"
          onClick={() => save((client) => editQueryRule(client, name, query, hiding(id)))}
        >
          Hide
        </button>
      </>
    );
  }

  async function deleteIndex(client: Client): Promise<void> {
    await client.run(DELETE, { name });
    go(routeTo(indexes.find((other) => other.id !== index.id)?.name ?? ""), "replace");
  }

  return (
    <SearchPage
      index={index}
      search={search}
      go={go}
      panel={PANEL}
      notice={<Failures save={failure} />}
      actions={actions}
    >
      <p class="footnote">Each change is saved at once, and holds for everyone who searches {name}.</p>
      <div class="card">
        <FollowedTable index={index} />
        <Section name="Weights" open>
          <Weights index={index} />
        </Section>
        <Section name="Rules" open>
          <Rules index={index} search={search} go={go} />
        </Section>
        <Section name="Synonyms">
          <Synonyms index={index} />
        </Section>
        <Section name="Strictness">
          <Strictness index={index} />
        </Section>
        <Meaning index={index} route={search.route} go={go} />
        <Section name="Queries">
          <Queries index={index} go={go} />
        </Section>
        <Section name="Settings file">
          <SettingsFile index={index} />
        </Section>
      </div>
      <button type="button" class="button danger" onClick={() => setDeleting(true)}>
        Delete this index
      </button>
      {isDeleting && (
        <ConfirmDialog
          title={`Delete ${name}?`}
          verb="Delete"
          name={name}
          change={deleteIndex}
          onClose={() => setDeleting(false)}
        >
          The index goes, with its settings and {countOf(index.documentCount, "document")}.
        </ConfirmDialog>
      )}
    </SearchPage>
  );
}
