import { JUDGED_SETS, loadDataset, loadJudged } from "../data/catalog.ts";
import type { Dataset } from "../data/dataset.ts";
import type { Contender } from "../engines/contender.ts";
import { cachedModel, embedAll, serveEmbeddings } from "../engines/embeddings.ts";
import { Siftql } from "../engines/siftql.ts";
import { meanNdcg, meanValues } from "../measure/ranking-quality.ts";
import { atLeast, type Outcome, type Row } from "../report/results.ts";
import type { Run } from "../run.ts";
import { firstPlaceRate, LUCENE, titleAttempts } from "./relevance.ts";

/** More than in the relevance suite, so that a difference of one point is more than chance. */
const TITLES = 1_000;

/** What meaning adds to the ranking of questions, and what it costs that of titles. All with the default blend. */
export async function* meaning(run: Run): AsyncGenerator<Outcome> {
  const endpoint = await serveEmbeddings(cachedModel());
  async function embedded(dataset: Dataset): Promise<Siftql> {
    const siftql = new Siftql(run, dataset, { flags: ["--embedding-url", endpoint.url], retries: 3 });
    await siftql.import();
    await embedAll(siftql);
    return siftql;
  }

  const judged: Row[] = [];
  for (const name of JUDGED_SETS) {
    const dataset = await loadJudged(run, name);
    const siftql = await embedded(dataset);
    const values = {
      blend: await meanNdcg(siftql, dataset.queries, {}),
      Lucene: LUCENE[name],
      words: await meanNdcg(siftql, dataset.queries, { question: true, semantic: 0 }),
      meaning: await meanNdcg(siftql, dataset.queries, { semantic: 1 }),
    };
    judged.push({ label: name, unit: "score", values });
    await siftql.stop();
  }
  judged.push({ label: "mean", unit: "score", values: meanValues(judged), target: atLeast(1.1) });

  const films = await loadDataset(run, "films");
  const siftql = await embedded(films);
  const byWords: Contender = { name: "words", search: (search) => siftql.search({ ...search, semantic: 0 }) };
  const titles: Row[] = [];
  for (const [label, attempts] of titleAttempts(run, films, TITLES)) {
    const values = { blend: await firstPlaceRate(siftql, attempts), words: await firstPlaceRate(byWords, attempts) };
    titles.push({ label, unit: "share", values, target: atLeast(0.99) });
  }
  await siftql.stop();
  endpoint.close();
  yield {
    name: "meaning",
    tables: [
      { title: "nDCG@10", columns: ["blend", "Lucene", "words", "meaning"], rows: judged },
      { title: "the film meant comes first", columns: ["blend", "words"], rows: titles },
    ],
  };
}
