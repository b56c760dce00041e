import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { useSave } from "../api/use-save.ts";
import { Link } from "../shell/link.tsx";
import { routeTo } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { formatCount } from "../ui/format.ts";
import { Option } from "../ui/option.tsx";
import { Failures } from "./section.tsx";
import { updating, useIndex } from "./settings.ts";

interface QueryCount {
  query: string;
  count: number;
}

interface Data {
  settings: { analytics: boolean };
  analytics: { searches: number; top: QueryCount[]; withoutResults: QueryCount[] };
}

const SELECTION =
  "settings { analytics } analytics(limit: 10) { searches top { query count } withoutResults { query count } }";

/** What people searched for. Each query is a link that runs it. */
export function Queries({ index, go }: { index: Index; go: Routing["go"] }): VNode {
  const { value, failure: loadFailure } = useIndex<Data>(index, SELECTION, { polls: true });
  const { save, failure } = useSave();

  const list = (name: string, queries: readonly QueryCount[]): VNode => (
    <div>
      <h2>{name}</h2>
      {queries.length === 0 && <p class="muted">None yet</p>}
      <ol class="rows" aria-label={name}>
        {queries.map(({ query, count }) => (
          <li key={query}>
            <Link to={{ ...routeTo(index.name, "tune"), query }} go={go}>
              {query || "(empty)"}
            </Link>
            <span class="number muted">{formatCount(count)}</span>
          </li>
        ))}
      </ol>
    </div>
  );

  return (
    <>
      {value && (
        <Option checked={value.settings.analytics} onChange={(analytics) => save(updating(index, { analytics }))}>
          Count what people search for. This page’s searches are left out
        </Option>
      )}
      <Failures load={loadFailure} save={failure} />
      {value && (value.settings.analytics || value.analytics.searches > 0) && (
        <>
          {list("Top queries", value.analytics.top)}
          {list("Without results", value.analytics.withoutResults)}
        </>
      )}
    </>
  );
}
