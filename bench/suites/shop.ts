import { numeral } from "../../src/cli/output.ts";
import type { JsonObject } from "../../src/core/json.ts";
import type { RuleInput } from "../../src/engine/settings.ts";
import { loadDataset } from "../data/catalog.ts";
import { changed, type Dataset, documentsIn, stage } from "../data/dataset.ts";
import { textAt, wordsOf } from "../data/shape.ts";
import { Deck } from "../data/workloads.ts";
import { type Contender, FACET_VALUES, HITS } from "../engines/contender.ts";
import { Siftql } from "../engines/siftql.ts";
import { latencyRows, race, warmUp } from "../measure/rounds.ts";
import { atMost, type Outcome, type Row } from "../report/results.ts";
import type { Run } from "../run.ts";

const RULES = 5_000;
const WORKLOADS = ["words", "keystrokes"] as const;

interface Hit {
  documentId: string;
  document: { data: JsonObject };
}

interface Page {
  search: { hits?: Hit[]; groups?: { groups: { hits: Hit[] }[] } };
}

export async function* shop(run: Run): AsyncGenerator<Outcome> {
  const films = new Siftql(run, await loadDataset(run, "films"));
  await films.import();
  const grouped = await groupedRows(run, films, ["title", "year"]);
  const ruled = await ruleRows(run, films);
  await films.stop();

  const dictionary = new Siftql(run, await withFacets(await loadDataset(run, "dictionary")));
  await dictionary.import();
  grouped.push(...(await groupedRows(run, dictionary, ["title"])));
  await dictionary.stop();

  yield {
    name: "shop",
    tables: [
      { title: "A page with three facets", columns: ["grouped", "plain"], rows: grouped },
      { title: `films with ${numeral(RULES)} rules`, columns: ["with rules", "without"], rows: ruled },
    ],
  };
}

/** The dictionary has nothing to count, so its entries are given their source, first letter and length. */
function withFacets({ file, shape }: Dataset): Promise<Dataset> {
  const entries = changed(documentsIn(file), (entry) => ({
    ...entry,
    source: textAt(entry, "id").replace(/-.*/, ""),
    letter: textAt(entry, shape.title).slice(0, 1).toUpperCase(),
    words: wordsOf(textAt(entry, shape.text)).length,
  }));
  return stage("dictionary", entries, { ...shape, facets: ["source", "letter", "words"] });
}

async function groupedRows(run: Run, server: Siftql, fields: readonly string[]): Promise<Row[]> {
  const deck = new Deck(server.dataset);
  const rows: Row[] = [];
  for (const field of fields) {
    const contenders = [page(server, "grouped", field), page(server, "plain")];
    await warmUp(run, contenders, deck);
    for (const workload of WORKLOADS) {
      const { timings } = await race(run, contenders, deck, workload);
      const label = `${server.dataset.name} by ${field}, ${workload}`;
      rows.push(...latencyRows(label, timings, { p50: atMost(2), p95: atMost(2) }));
    }
  }
  return rows;
}

/** With a field to group by, it shows up to three hits of each group, and its facets count groups. */
function page(server: Siftql, name: string, groupBy?: string): Contender {
  const { title, facets } = server.dataset.shape;
  const hits = `hits { documentId document { data(fields: ["${title}"]) } highlight(field: "${title}") }`;
  const countBy = groupBy === undefined ? "" : `, countBy: "${groupBy}"`;
  const selection = [
    groupBy === undefined
      ? `total ${hits}`
      : `groups(field: "${groupBy}", limit: ${HITS}) { total groups { count ${hits} } }`,
    ...facets.map(
      (field, n) => `f${n}: facet(field: "${field}", limit: ${FACET_VALUES}${countBy}) { values { value count } }`,
    ),
  ];
  const query = `query ($index: String!, $text: String!) { search(index: $index, query: $text) { ${selection.join(" ")} } }`;
  return {
    name,
    async search({ text }) {
      const { search } = await server.graphql<Page>(query, { text });
      const found = search.hits ?? search.groups?.groups.flatMap((group) => group.hits) ?? [];
      return found.map(({ documentId, document }) => ({ id: documentId, title: document.data[title] }));
    },
  };
}

/** The rules go on a copy of the index in the same server, so that both are searched by the same compiled code. */
async function ruleRows(run: Run, server: Siftql): Promise<Row[]> {
  const { dataset } = server;
  await server.serving.client.upload("/indexes/ruled/documents", dataset.file);
  await server.graphql(
    "mutation ($index: String!, $rules: [RuleInput!]) { updateIndex(name: $index, settings: { rules: $rules }) { name } }",
    { index: "ruled", rules: rulesFor(dataset) },
  );
  const query = `query ($index: String!, $text: String!) {
    search(index: $index, query: $text) { hits { documentId document { data(fields: ["title"]) } } }
  }`;
  const searching = (name: string, index: string): Contender => ({
    name,
    async search({ text }) {
      const { hits = [] } = (await server.graphql<Page>(query, { index, text })).search;
      return hits.map(({ documentId, document }) => ({ id: documentId, title: document.data.title }));
    },
  });
  const contenders = [searching("with rules", "ruled"), searching("without", dataset.name)];
  const deck = new Deck(dataset);
  await warmUp(run, contenders, deck);
  const rows: Row[] = [];
  for (const workload of WORKLOADS) {
    const { timings } = await race(run, contenders, deck, workload, 4_000);
    rows.push(...latencyRows(workload, timings, { p50: atMost(1.1) }));
  }
  return rows;
}

/** Each is for the first words of a title, pins that film and hides another. Every tenth also boosts, and holds for longer queries. */
function rulesFor({ sample, shape }: Dataset): RuleInput[] {
  const stride = Math.max(1, Math.floor(sample.length / RULES));
  const ruled = sample.filter((_, n) => n % stride === 0).slice(0, RULES);
  return ruled.map((film, n) => {
    const words = wordsOf(textAt(film, shape.title)).slice(0, 3);
    return {
      name: `rule ${n}`,
      query: words.join(" "),
      pin: [{ id: textAt(film, "id") }],
      hide: [textAt(ruled[(n + 1) % ruled.length], "id")],
      data: { banner: n },
      ...(n % 10 === 0 && { contains: true, boosts: [{ filter: { field: "year", gte: 2000 } }] }),
    };
  });
}
