import type { JudgedQuery } from "../../src/cli/eval/judged-set.ts";
import { mean, ndcg } from "../../src/cli/eval/metrics.ts";
import type { Contender, Search } from "../engines/contender.ts";
import type { Row } from "../report/results.ts";

export async function meanNdcg(
  contender: Contender,
  queries: readonly JudgedQuery[],
  how: Omit<Search, "text"> = { question: true },
): Promise<number> {
  const scores: number[] = [];
  for (const { text, grades } of queries) {
    const ranking = (await contender.search({ text, ...how })).map(({ id }) => id);
    scores.push(ndcg(ranking, grades));
  }
  return mean(scores);
}

/** Each column's mean over the rows. */
export function meanValues(rows: readonly Row[]): Row["values"] {
  const meanOf = (column: string): number => mean(rows.map(({ values }) => Number(values[column])));
  return Object.fromEntries(Object.keys(rows[0].values).map((column) => [column, meanOf(column)]));
}
