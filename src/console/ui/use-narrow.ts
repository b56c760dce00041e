import { useEffect, useState } from "preact/hooks";

/** As in screens.css. */
const NARROW = "(width <= 860px)";

/** Whether the screen has no room for a panel beside the hits. */
export function useNarrow(): boolean {
  const [isNarrow, setNarrow] = useState(() => matchMedia(NARROW).matches);
  useEffect(() => {
    const screen = matchMedia(NARROW);
    screen.onchange = ({ matches }) => setNarrow(matches);
    return () => {
      screen.onchange = null;
    };
  }, []);
  return isNarrow;
}
