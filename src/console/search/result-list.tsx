import { Fragment, type VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { Link } from "../shell/link.tsx";
import { onlyValue } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { EmptyState } from "../ui/empty-state.tsx";
import { countOf, formatCount } from "../ui/format.ts";
import { Notice } from "../ui/notice.tsx";
import { type HitActions, HitCard } from "./hit-card.tsx";
import type { Hit, Results } from "./load-results.ts";

interface Props extends Routing {
  index: Index;
  results: Results;
  actions: HitActions | undefined;
}

export function ResultList({ index, results, route, go, actions }: Props): VNode {
  const { hits, didYouMean, warnings, grouping, plan } = results;
  // Pins and meaning can put a hit that lacks a word among the full ones. It stays in its place.
  const fullCount = hits.findLastIndex(({ missingWords, pinned }) => pinned || missingWords.length === 0) + 1;
  const hasMeaning = hits.some(({ similarity }) => similarity !== null);
  const list = (some: readonly Hit[], label: string): VNode => (
    <ol class="hits card" start={some[0].rank} aria-label={label}>
      {some.map((hit) => (
        <HitCard key={hit.documentId} hit={hit} plan={plan} route={route} go={go} actions={actions} />
      ))}
    </ol>
  );

  return (
    <>
      {warnings.length > 0 && <Notice>{warnings.join(" ")}</Notice>}
      {didYouMean && (
        <p class="hint">
          Did you mean{" "}
          <Link to={{ ...route, query: didYouMean, page: 1 }} go={go}>
            {didYouMean}
          </Link>
          ?
        </p>
      )}
      {hits.length === 0 && <NoHits index={index} results={results} />}
      {grouping?.groups.map(({ value, count, hits: best }) => {
        const name = value === null ? "No value" : value || "(empty)";
        return (
          <Fragment key={JSON.stringify(value ?? [best[0].documentId])}>
            <div class="list-heading">
              <h2 dir="auto">{name}</h2>
              <span class="muted">{countOf(count, "result")}</span>
              {value !== null && count > best.length && (
                <Link to={{ ...onlyValue(route, plan.route.group, value), group: "" }} go={go}>
                  Show all {formatCount(count)}
                </Link>
              )}
            </div>
            {list(best, name)}
          </Fragment>
        );
      })}
      {!grouping && fullCount > 0 && list(hits.slice(0, fullCount), "Hits")}
      {!grouping && fullCount < hits.length && (
        <>
          <div class="list-heading">
            <h2>Partial matches</h2>
            <span class="muted">These lack some of the words{hasMeaning && ", or are only near in meaning"}.</span>
          </div>
          {list(hits.slice(fullCount), "Partial matches")}
        </>
      )}
    </>
  );
}

function NoHits({ index, results }: Pick<Props, "index" | "results">): VNode | null {
  if (index.documentCount === 0) {
    return (
      <EmptyState icon="upload" title="No documents yet">
        <p>Drop a file here, or write some through GraphQL. They appear as they arrive.</p>
      </EmptyState>
    );
  }
  // The page is past the end, and about to be left.
  if (results.total > 0) return null;
  return (
    <EmptyState icon="search" title="Nothing matches">
      <p>{results.plan.args.filter ? "Try other words, or remove a filter." : "Try other or fewer words."}</p>
    </EmptyState>
  );
}
