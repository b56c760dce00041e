import { useEffect, useRef, useState } from "preact/hooks";
import { parseRoute, printRoute, type Route } from "./route.ts";

export interface Routing {
  route: Route;
  /** Keystrokes that `type` one query share an entry of the history, so that Back undoes a search and not a letter. */
  go(route: Route, how?: "push" | "replace" | "type"): void;
}

/** After a pause this long, the query on screen was a search of its own. */
const TYPING_PAUSE_MS = 2000;

export function useRoute(): Routing {
  const [route, setRoute] = useState(() => parseRoute(location.search));
  /** The last step, if it was a keystroke. */
  const typed = useRef<{ query: string; at: number } | undefined>(undefined);

  useEffect(() => {
    function read(): void {
      typed.current = undefined;
      setRoute(parseRoute(location.search));
    }
    addEventListener("popstate", read);
    return () => removeEventListener("popstate", read);
  }, []);

  function continuesTyping(query: string): boolean {
    const last = typed.current;
    if (!last || Date.now() - last.at > TYPING_PAUSE_MS) return false;
    const isEditAtEnd = query.startsWith(last.query.slice(0, -1));
    const isEditWithin = query[0] === last.query[0] && Math.abs(query.length - last.query.length) === 1;
    return isEditAtEnd || isEditWithin;
  }

  return {
    route,
    go(next, how = "push") {
      const replaces = how === "replace" || (how === "type" && continuesTyping(next.query));
      typed.current = how === "type" ? { query: next.query, at: Date.now() } : undefined;
      setRoute(next);
      const address = printRoute(next);
      if (address !== location.search) history[replaces ? "replaceState" : "pushState"](null, "", address);
    },
  };
}
