import type { VNode } from "preact";
import { setNear } from "../shell/route.ts";
import type { Routing } from "../shell/use-route.ts";
import { useDraft } from "../ui/use-draft.ts";
import { parsePoint, printPoint } from "./geo.ts";

/** A point to measure distances from, and how far from it a hit may be. */
export function NearControl({ route, go }: Routing): VNode {
  const [point, setPoint] = useDraft(route.near ? printPoint(route.near) : "");
  const [radius, setRadius] = useDraft(String(route.radius ?? ""));

  function search(input: HTMLInputElement): void {
    const near = parsePoint(point);
    const isFaulty = input.type === "text" && point.trim() !== "" && !near;
    input.setCustomValidity(isFaulty ? "Give a latitude up to 90 and a longitude up to 180, such as 52.52, 13.4." : "");
    if (input.reportValidity()) go(setNear(route, near, Number(radius) || undefined));
  }

  return (
    <div class="near-ends">
      <input
        type="text"
        aria-label="Latitude, longitude"
        placeholder="Latitude, longitude"
        value={point}
        onInput={({ currentTarget }) => setPoint(currentTarget.value)}
        onChange={({ currentTarget }) => search(currentTarget)}
      />
      <input
        type="number"
        min="0"
        step="any"
        aria-label="Radius in km"
        placeholder="km"
        value={radius}
        onInput={({ currentTarget }) => setRadius(currentTarget.value)}
        onChange={({ currentTarget }) => search(currentTarget)}
      />
    </div>
  );
}
