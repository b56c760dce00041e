import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import type { Field } from "../api/catalog.ts";
import { Link } from "../shell/link.tsx";
import { BY_DISTANCE, setNear } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { formatCount, formatDistance, formatNumber, labelOf } from "../ui/format.ts";
import { DocumentJson } from "./document-json.tsx";
import { DETAIL_ITEMS } from "./layout.ts";
import type { Hit, SearchPlan } from "./load-results.ts";
import { hasMark, piecesOf } from "./marks.ts";
import { Ranking } from "./ranking.tsx";

/** More buttons for a hit. */
export type HitActions = (hit: Hit) => ComponentChildren;

interface Props extends Routing {
  hit: Hit;
  plan: SearchPlan;
  actions: HitActions | undefined;
}

export function HitCard({ hit, plan, route, go, actions }: Props): VNode {
  const [panel, setPanel] = useState<"why" | "json">();
  const { documentId, rank, title, text, snippet, places } = hit;
  const details = hit.details.filter(({ items }) => items.length > 0);
  const showsMatch = [title, text, ...details.flatMap(({ items }) => items)].some(hasMark);

  const toggle = (name: typeof panel, label: string): VNode => (
    <button
      type="button"
      class="button quiet small"
      aria-expanded={panel === name}
      onClick={() => setPanel(panel === name ? undefined : name)}
    >
      {label}
    </button>
  );

  return (
    <li class="hit" tabIndex={-1} data-arrow-stop>
      <h2 dir="auto">{title ? <Marked highlight={title} /> : documentId}</h2>
      <div class="hit-actions">
        {actions?.(hit)}
        {places.length > 0 && (
          <Link
            to={{ ...setNear(route, places[0], route.radius), query: "", sort: BY_DISTANCE }}
            go={go}
            class="button quiet small"
          >
            Near this
          </Link>
        )}
        {toggle("why", `Why #${formatCount(rank)}?`)}
        {toggle("json", "JSON")}
      </div>
      <Badges hit={hit} />
      {text && (
        <p dir="auto">
          <Marked highlight={text} />
        </p>
      )}
      {snippet && hasMark(snippet) && !showsMatch && (
        <p dir="auto">
          <Marked highlight={snippet} />
        </p>
      )}
      <dl class="details">
        {details.map((detail) => (
          <Detail key={detail.field.name} {...detail} />
        ))}
      </dl>
      {panel === "why" && <Ranking hit={hit} route={plan.route} />}
      {panel === "json" && <DocumentJson index={plan.route.index} id={documentId} />}
    </li>
  );
}

function Badges({ hit: { rank, pinned, distance, missingWords } }: { hit: Hit }): VNode {
  return (
    <div class="badges">
      {distance !== null && (
        <span class="badge note">
          #{formatCount(rank)} · <span class="distance">{formatDistance(distance)}</span>
        </span>
      )}
      {pinned && <span class="badge success">Pinned</span>}
      {missingWords.length > 0 && (
        <span class="missing">
          Missing:
          {missingWords.map((word) => (
            <>
              {" "}
              <s>{word}</s>
            </>
          ))}
        </span>
      )}
    </div>
  );
}

/** Of a long list, the first few items and those that matched. */
function Detail({ field, items }: Hit["details"][number]): VNode {
  const shown = items.filter((item, at) => at < DETAIL_ITEMS || hasMark(item)).slice(0, DETAIL_ITEMS * 2);
  return (
    <div>
      <dt>{labelOf(field.name)}</dt>
      {shown.map((item) => (
        <dd class={field.list ? "tag" : undefined} dir="auto">
          <Marked highlight={readable(item, field)} />
        </dd>
      ))}
      {shown.length < items.length && <dd class="muted">+{formatCount(items.length - shown.length)}</dd>}
    </div>
  );
}

function readable(item: string, { type }: Field): string {
  if (type === "GEO") return item.replaceAll(",", ", ");
  return type === "NUMBER" ? formatNumber(item) : item;
}

function Marked({ highlight }: { highlight: string }): VNode {
  return <>{piecesOf(highlight).map((piece, at) => (at % 2 ? <mark>{piece}</mark> : piece))}</>;
}
