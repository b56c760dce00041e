import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { Index } from "../api/catalog.ts";
import { countOf } from "../ui/format.ts";
import { Icon } from "../ui/icon.tsx";
import { useFocus } from "../ui/use-focus.ts";

interface Props {
  index: Index;
  query: string;
  onQuery(query: string): void;
}

/** With no box on the page yet, it frees the focus, for the box to take when it appears. */
export function focusSearchBox(): void {
  (document.activeElement as HTMLElement | null)?.blur();
  document.querySelector<HTMLElement>(".search-box input")?.focus();
}

export function SearchBox({ index, query, onQuery }: Props): VNode {
  // Not where a keyboard would slide over the results, nor away from someone who is picking an index.
  const [takesFocus] = useState(
    () => !matchMedia("(pointer: coarse)").matches && document.activeElement === document.body,
  );
  const input = useFocus<HTMLInputElement>(takesFocus);

  useEffect(() => {
    function focusOnSlash(event: KeyboardEvent): void {
      const isTyping = document.querySelector(
        "dialog[open], input:is([type=search], [type=number], [type=text]):focus",
      );
      if (event.key !== "/" || event.ctrlKey || event.metaKey || isTyping) return;
      event.preventDefault();
      input.current?.focus();
      input.current?.select();
    }
    addEventListener("keydown", focusOnSlash);
    return () => removeEventListener("keydown", focusOnSlash);
  }, []);

  return (
    <div class="search-box">
      <Icon name="search" />
      <input
        ref={input}
        type="search"
        dir="auto"
        aria-label={`Search ${index.name}`}
        aria-keyshortcuts="/"
        placeholder={`Search ${countOf(index.documentCount, "document")}`}
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        data-arrow-stop
        value={query}
        onInput={({ currentTarget }) => onQuery(currentTarget.value)}
      />
      <kbd class="wide-only">/</kbd>
    </div>
  );
}
