import { useState } from "preact/hooks";
import type { Field, Index } from "../api/catalog.ts";
import { type Live, useLive } from "../api/use-live.ts";
import type { Route } from "../shell/route.ts";
import { isFilterable } from "./layout.ts";
import { loadLayout } from "./load-layout.ts";
import { type ControlState, loadResults, type Results, type SearchPlan } from "./load-results.ts";
import { searchArguments, usableRoute } from "./search-arguments.ts";

export type ListState = Pick<ControlState, "limit" | "search">;

export interface Search extends Live<Results | undefined> {
  plan: SearchPlan | undefined;
  /** The route that was asked for, without what the index cannot do. */
  route: Route;
  /** Also adds the field's control, if it has none yet. Undefined takes an added one away. */
  setList(field: Field, state: ListState | undefined): void;
}

export const SHORT_LIST: ListState = { limit: 5, search: "" };
/** A layout costs counts over the whole index, and seldom changes with a write. */
const LAYOUT_REST_MS = 10_000;

export function useSearch(index: Index, asked: Route): Search {
  const route = usableRoute(asked, index.fields);
  const [lists, setLists] = useState<ReadonlyMap<string, ListState | undefined>>(new Map());
  const layout = useLive({
    key: JSON.stringify([index.fields, Math.floor(Math.log2(index.documentCount))]),
    load: (client, signal) => loadLayout(index, client, signal),
    index: index.name,
    restMs: LAYOUT_REST_MS,
  });

  function planOf(): SearchPlan | undefined {
    if (!layout.value) return undefined;
    const { controls, geoField } = layout.value;
    const listed = [...lists].flatMap(([name, state]) => (state ? name : []));
    const wanted = new Set([...listed, ...route.ticked.keys(), ...route.bounds.keys()]);
    for (const { field } of controls) wanted.delete(field.name);
    const added = index.fields.filter((field) => wanted.has(field.name) && isFilterable(field));
    const states = [...controls, ...added.map((field) => ({ field, isAdded: true }))].map((control) => ({
      ...control,
      ...(lists.get(control.field.name) ?? SHORT_LIST),
      ticked: route.ticked.get(control.field.name) ?? [],
    }));
    return {
      ...layout.value,
      route,
      args: searchArguments(route, index, geoField),
      controls: route.view === "search" ? states : [],
    };
  }

  const plan = planOf();
  const results = useLive({
    key: JSON.stringify([plan]),
    load: async (client, signal) => plan && loadResults(plan, client, signal),
    index: index.name,
  });
  return {
    ...results,
    failure: plan ? results.failure : layout.failure,
    plan,
    route,
    setList: ({ name }, state) => setLists(new Map(lists).set(name, state)),
  };
}
