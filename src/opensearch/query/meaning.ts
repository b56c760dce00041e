import type { Meaning } from "../../engine/search/plan.ts";
import type { Dsl } from "../services/searching.ts";
import { withIds } from "./dsl.ts";

/** One script, where a clause for each document would use up OpenSearch's limit on clauses. */
export function meaningScore({ near }: Meaning): Dsl {
  const scores = Object.fromEntries(Array.from(near, ([id, { score }]) => [`=${id}`, score]));
  const script = { source: "params.scores['=' + doc['id'].value]", params: { scores } };
  return { script_score: { query: withIds([...near.keys()]), script } };
}
