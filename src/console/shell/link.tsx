import type { ComponentChildren, VNode } from "preact";
import { printRoute, type Route } from "./route.ts";
import type { Routing } from "./use-route.ts";

interface Props {
  to: Route;
  go: Routing["go"];
  current?: boolean;
  label?: string;
  class?: string;
  children: ComponentChildren;
}

/** A real link, which can open in a new tab, but which a plain click follows without loading the page again. */
export function Link({ to, go, current, label, class: className, children }: Props): VNode {
  function follow(event: MouseEvent): void {
    if (event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    go(to);
    scrollTo({ top: 0 });
  }
  return (
    <a
      class={className}
      href={printRoute(to)}
      onClick={follow}
      aria-current={current ? "page" : undefined}
      aria-label={label}
    >
      {children}
    </a>
  );
}
