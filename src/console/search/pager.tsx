import { Fragment, type VNode } from "preact";
import { Link } from "../shell/link.tsx";
import type { Routing } from "../shell/use-route.ts";
import { formatCount } from "../ui/format.ts";
import { Icon } from "../ui/icon.tsx";
import type { Results } from "./load-results.ts";
import { DEEPEST_PAGE, PAGE_SIZE } from "./search-arguments.ts";

export function lastPage({ total, grouping }: Results): number {
  return Math.max(1, Math.min(Math.ceil((grouping?.total ?? total) / PAGE_SIZE), DEEPEST_PAGE));
}

export function Pager({ last, route, go }: Routing & { last: number }): VNode | null {
  const { page } = route;
  if (last === 1) return null;
  const pages = [...new Set([1, page - 1, page, page + 1, last])].filter((each) => each >= 1 && each <= last);

  return (
    <nav class="pager" aria-label="Pages">
      {page > 1 && (
        <Link to={{ ...route, page: page - 1 }} go={go} label="Previous page">
          <Icon name="left" />
        </Link>
      )}
      {pages.map((each, at) => (
        <Fragment key={each}>
          {each - pages[at - 1] > 1 && <span aria-hidden="true">…</span>}
          <Link to={{ ...route, page: each }} go={go} current={each === page} label={`Page ${each}`}>
            {formatCount(each)}
          </Link>
        </Fragment>
      ))}
      {page < last && (
        <Link to={{ ...route, page: page + 1 }} go={go} label="Next page">
          <Icon name="right" />
        </Link>
      )}
    </nav>
  );
}
