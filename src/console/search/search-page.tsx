import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Index } from "../api/catalog.ts";
import type { Route } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { Dialog } from "../ui/dialog.tsx";
import { FailureNotice } from "../ui/failure-notice.tsx";
import { countOf } from "../ui/format.ts";
import { Icon, type IconName } from "../ui/icon.tsx";
import { useNarrow } from "../ui/use-narrow.ts";
import { ActiveFilters } from "./active-filters.tsx";
import { GroupPicker } from "./group-picker.tsx";
import type { HitActions } from "./hit-card.tsx";
import { HitPlot } from "./hit-plot.tsx";
import type { Results } from "./load-results.ts";
import { lastPage, Pager } from "./pager.tsx";
import { ResultList } from "./result-list.tsx";
import { SearchBox } from "./search-box.tsx";
import { ShareDialog } from "./share-dialog.tsx";
import { SortPicker } from "./sort-picker.tsx";
import type { Search } from "./use-search.ts";
import { walkHits } from "./walk-hits.ts";

interface Props {
  index: Index;
  search: Search;
  go: Routing["go"];
  /** Of the button that opens the panel on a phone. */
  panel: { name: string; icon: IconName; count?: number };
  /** The panel's content. */
  children: ComponentChildren;
  /** Shown above the hits. */
  notice?: ComponentChildren;
  actions?: HitActions;
}

/** A search box and its hits, beside a panel. On a phone the panel is a sheet. */
export function SearchPage({ index, search, go, panel, children, notice, actions }: Props): VNode {
  const { plan, route, pending, value: results } = search;
  const failure = search.failure ?? results?.failure;
  const isOld = search.failure !== undefined && results !== undefined;
  const isNarrow = useNarrow();
  const [dialog, setDialog] = useState<"panel" | "share">();
  const region = useRef<HTMLElement>(null);
  const total = results && !isOld && describeTotal(results);
  const groupPicker = <GroupPicker fields={index.fields} route={route} go={go} />;

  // A link, or deletions since, may lead past the last page.
  useEffect(() => {
    if (results && !pending && !isOld && route.page > lastPage(results))
      go({ ...route, page: lastPage(results) }, "replace");
  }, [results]);

  function turnPage(next: Route): void {
    go(next);
    region.current?.focus({ preventScroll: true });
  }

  return (
    <search class={`search-page ${route.view}`} onKeyDown={walkHits}>
      <SearchBox index={index} query={route.query} onQuery={(query) => go({ ...route, query, page: 1 }, "type")} />
      <div class="toolbar">
        <p class="total">
          <strong role="status">{total}</strong>
          {total && <span> in {results.tookMs.toFixed(1)} ms</span>}
        </p>
        {isNarrow && (
          <button type="button" class="button" aria-haspopup="dialog" onClick={() => setDialog("panel")}>
            <Icon name={panel.icon} />
            {panel.name}
            {Boolean(panel.count) && <span class="badge note">{panel.count}</span>}
          </button>
        )}
        {!isNarrow && groupPicker}
        <SortPicker fields={index.fields} title={plan?.card.title} route={route} go={go} />
        <button type="button" class="button" aria-label="Copy as GraphQL" onClick={() => setDialog("share")}>
          <Icon name="code" />
          <span class="wide-only">Copy as GraphQL</span>
        </button>
      </div>
      {!isNarrow && (
        <aside class="side-panel" aria-label={panel.name} tabIndex={-1}>
          {children}
        </aside>
      )}
      <section
        ref={region}
        class="results"
        aria-label="Results"
        aria-busy={pending || !(results || failure)}
        tabIndex={-1}
      >
        <ActiveFilters route={route} go={go} />
        {notice}
        {failure && <FailureNotice failure={failure} />}
        {results && (
          <div class={isOld ? "stack old" : "stack"}>
            {isOld && <strong>These are old results, from the last search that worked.</strong>}
            {isNarrow && <HitPlot results={results} />}
            <ResultList index={index} results={results} route={route} go={go} actions={actions} />
            <Pager last={lastPage(results)} route={route} go={turnPage} />
          </div>
        )}
      </section>
      {dialog === "panel" && isNarrow && (
        <Dialog title={panel.name} shape="sheet" onClose={() => setDialog(undefined)}>
          <div class="side-panel" tabIndex={-1}>
            {children}
            {groupPicker}
          </div>
          <div class="actions dialog-foot">
            <strong role="status">{total || failure?.message}</strong>
            <button type="button" class="button primary" onClick={() => setDialog(undefined)}>
              Show results
            </button>
          </div>
        </Dialog>
      )}
      {dialog === "share" && plan && <ShareDialog plan={plan} onClose={() => setDialog(undefined)} />}
    </search>
  );
}

function describeTotal({ total, grouping }: Results): string {
  return countOf(total, "result") + (grouping ? `, ${countOf(grouping.total, "group")}` : "");
}
