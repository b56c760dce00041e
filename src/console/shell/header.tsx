import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import { useFeed } from "../api/session.ts";
import { capitalized, formatCount } from "../ui/format.ts";
import { Icon } from "../ui/icon.tsx";
import { Link } from "./link.tsx";
import { type Route, routeTo } from "./route.ts";
import { ThemeButton } from "./theme-button.tsx";
import type { Routing } from "./use-route.ts";

interface Props extends Routing {
  indexes: readonly Index[];
  index: Index | undefined;
  views: readonly Route["view"][];
  onImport: (() => void) | undefined;
  onKey: (() => void) | undefined;
}

const STATUS_NAMES = { connecting: "Connecting", live: "Live", offline: "Reconnecting" };

export function Header({ indexes, index, views, route, go, onImport, onKey }: Props): VNode {
  return (
    <header class="top">
      <div class="top-row">
        <h1 class="brand">
          <img src="icon.svg" alt="" width="26" height="26" />
          <span>siftql</span>
        </h1>
        {indexes.length > 0 && (
          <select
            class="index-picker"
            aria-label="Index"
            value={index?.name ?? ""}
            onChange={({ currentTarget }) => go(routeTo(currentTarget.value, route.view))}
          >
            {!index && <option value="">Pick an index</option>}
            {indexes.map(({ name, documentCount }) => (
              <option key={name} value={name}>
                {name} · {formatCount(documentCount)}
              </option>
            ))}
          </select>
        )}
        {views.length > 0 && (
          <nav class="tabs" aria-label="Views">
            {views.map((view) => (
              <Link key={view} to={{ ...route, view }} go={go} current={view === route.view}>
                {capitalized(view)}
              </Link>
            ))}
            <FeedStatus />
          </nav>
        )}
        <div class="top-actions">
          <a class="button quiet wide-only" href="graphql" target="_blank" rel="noopener">
            GraphiQL
            <Icon name="external" />
          </a>
          <ThemeButton />
          {onKey && (
            <button type="button" class="button quiet square" aria-label="API key" title="API key" onClick={onKey}>
              <Icon name="key" />
            </button>
          )}
          {onImport && (
            <button type="button" class="button primary" aria-label="Import" onClick={onImport}>
              <Icon name="upload" />
              <span class="wide-only">Import</span>
            </button>
          )}
        </div>
      </div>
    </header>
  );
}

function FeedStatus(): VNode {
  const { status } = useFeed();
  return (
    <span class={`feed-status ${status}`} role="status">
      {STATUS_NAMES[status]}
    </span>
  );
}
