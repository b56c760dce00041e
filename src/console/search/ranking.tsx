import type { VNode } from "preact";
import type { Route } from "../shell/route.ts";
import { Bar } from "../ui/bar.tsx";
import { capitalized } from "../ui/format.ts";
import type { Hit } from "./load-results.ts";

/** Why a hit ranks where it does: the parts of its score, as the engine explains them. */
export function Ranking({ hit: { score, similarity, explanation }, route }: { hit: Hit; route: Route }): VNode {
  const parts = explanation?.parts ?? [];
  const largest = Math.max(...parts.map(({ value }) => Math.abs(value)));
  return (
    <section class="ranking" aria-label="Why it ranks here">
      {route.sort && <p>The sort decides the order, not the score.</p>}
      {!route.sort && !route.query && <p>With no words to match, only boosts can set one score above another.</p>}
      {explanation === undefined && <p>This key may not see the parts of a score, which draw on the whole index.</p>}
      {similarity !== null && <p>In meaning, its similarity to the query is {similarity.toFixed(2)} out of 1.</p>}
      <table>
        <tbody>
          {parts.map(({ name, value, detail }) => (
            <tr>
              <th scope="row">
                {capitalized(name)}
                <small>{detail}</small>
              </th>
              <td class="bar-cell">
                <Bar share={Math.abs(value) / largest} />
              </td>
              <td class="number">{value.toFixed(3)}</td>
            </tr>
          ))}
        </tbody>
        <tfoot>
          <tr>
            <th scope="row" colSpan={2}>
              Score
            </th>
            <td class="number">{score.toFixed(3)}</td>
          </tr>
        </tfoot>
      </table>
    </section>
  );
}
