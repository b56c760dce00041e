import type { VNode } from "preact";
import { formatDistance } from "../ui/format.ts";
import { roundNumbers } from "./buckets.ts";
import { project } from "./geo.ts";
import type { Results } from "./load-results.ts";
import { piecesOf } from "./marks.ts";

/** In the drawing's own units, from its centre: to its edge, and to the farthest hit. */
const HALF = 128;
const REACH = 112;
/** The scale when every hit lies at the point itself. */
const LEAST_METERS = 10;

/** The page's hits by their direction and distance from the point, with north up. It needs no map tiles. */
export function HitPlot({ results: { plan, hits } }: { results: Results }): VNode | null {
  const { near, radius } = plan.route;
  if (!near || hits.length === 0) return null;
  const dots = hits.flatMap((hit) => hit.places.map((place) => ({ hit, ...project(near, place) })));
  const farthest = Math.max(LEAST_METERS, ...hits.map(({ distance }) => distance ?? 0));
  const scale = REACH / farthest;
  const rings = roundNumbers(farthest / 10, farthest).slice(-2);

  return (
    <svg
      class="plot card"
      viewBox={`${-HALF} ${-HALF} ${HALF * 2} ${HALF * 2}`}
      role="img"
      aria-label="Plot of the hits"
    >
      {radius !== undefined && <circle class="radius" r={Math.min(radius * 1000 * scale, HALF * 2)} />}
      <path d={`M${-HALF} 0H${HALF}M0 ${-HALF}V${HALF}`} />
      {rings.map((meters) => (
        <g key={meters} class="ring">
          <circle r={meters * scale} />
          <text y={meters * scale + 8}>{formatDistance(meters)}</text>
        </g>
      ))}
      <text class="north" x={8} y={10 - HALF}>
        N
      </text>
      {dots.toReversed().map(({ hit, east, north }) => (
        <g class="dot" transform={`translate(${east * scale} ${-north * scale})`}>
          <title>{hit.title ? piecesOf(hit.title).join("") : hit.documentId}</title>
          <circle r={8} />
          <text>{hit.rank < 1000 ? hit.rank : ""}</text>
        </g>
      ))}
    </svg>
  );
}
