import type { VNode } from "preact";
import type { Index } from "../api/catalog.ts";
import type { Routing } from "../shell/use-route.ts";
import { chipsOf } from "./active-filters.tsx";
import { FilterPanel } from "./filter-panel.tsx";
import { SearchPage } from "./search-page.tsx";
import { useSearch } from "./use-search.ts";

export function SearchView({ index, route, go }: Routing & { index: Index }): VNode {
  const search = useSearch(index, route);
  const panel = { name: "Filters", icon: "filter", count: chipsOf(search.route).length } as const;
  return (
    <SearchPage index={index} search={search} go={go} panel={panel}>
      <FilterPanel fields={index.fields} search={search} go={go} />
    </SearchPage>
  );
}
