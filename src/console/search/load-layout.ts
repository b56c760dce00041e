import type { Field, Index } from "../api/catalog.ts";
import type { Client } from "../api/client.ts";
import { Failure } from "../api/failure.ts";
import { call } from "../api/literal.ts";
import type { Spread } from "./buckets.ts";
import {
  type Card,
  type Control,
  chooseCard,
  chooseControls,
  isRanged,
  isWorthSurveying,
  type Sampled,
  type Survey,
} from "./layout.ts";
import { isPlace } from "./search-arguments.ts";

/** How the console shows one index. */
export interface Layout {
  card: Card;
  controls: Control[];
  /** The field that distances are measured to. */
  geoField: string | undefined;
  /** False for a key with a filter, which may not see how the whole index scores. */
  explains: boolean;
}

interface SamplePage {
  hits: { document: Record<string, unknown> }[];
}

interface SampleData {
  index: { settings: { idField: string; geoField: string | null } | null } | null;
  start: SamplePage;
  middle: SamplePage;
}

type Counted = ({ totalValues: number; values: { count: number }[] } & Partial<Spread>) | null;

/** These bound the work, and the aliases of one operation, for an index with thousands of fields. */
const MOST_SAMPLED_FIELDS = 60;
const MOST_SURVEYED_FIELDS = 16;
const SAMPLE_SIZE = 12;
/** The first documents of a file are often unlike the rest, so half the sample comes from further on. */
const DEEPEST_SAMPLE = 10_000;

export async function loadLayout(index: Index, client: Client, signal: AbortSignal): Promise<Layout> {
  const fields = mainFields(index);
  const offset = Math.min(index.documentCount >> 1, DEEPEST_SAMPLE);
  const { data } = await client.query<SampleData>(sampleQuery(fields), { index: index.name, offset }, signal);
  const hits = [...data.start.hits, ...data.middle.hits];
  const samples = fields.map((field, at) => {
    const held = hits.map(({ document }) => [document[`f${at}`] ?? []].flat()).filter((values) => values.length > 0);
    return { field, values: held.flat(), documentsWithValue: held.length };
  });

  const settings = data.index?.settings;
  const idField = settings?.idField ?? "id";
  const card = chooseCard(samples, idField);
  const candidates = samples.filter((sample) => isWorthSurveying(sample, card, idField)).slice(0, MOST_SURVEYED_FIELDS);
  const surveyed = await survey(index, candidates, client, signal);
  const places = index.fields.filter(isPlace).map(({ name }) => name);
  const geoField = places.find((name) => name === settings?.geoField) ?? places.at(0);
  return { card, controls: chooseControls(surveyed, index.documentCount), geoField, explains: Boolean(settings) };
}

/** An index that is too large to count in time can still be searched, with filters added by hand. */
async function survey(
  { name }: Index,
  samples: readonly Sampled[],
  client: Client,
  signal: AbortSignal,
): Promise<(Sampled & Survey)[]> {
  try {
    const { data } = await client.query<{ search: Record<string, Counted> }>(
      surveyQuery(samples),
      { index: name },
      signal,
    );
    return samples.map((sample, at) => {
      const { totalValues, values, min, max = 0, avg = 0 } = data.search[`f${at}`] ?? {};
      const spread = typeof min === "number" ? { min, max, avg } : undefined;
      return { ...sample, distinct: totalValues, commonest: values?.[0]?.count, spread };
    });
  } catch (thrown) {
    if (Failure.from(thrown).code === "TIMEOUT") return [];
    throw thrown;
  }
}

/** The first fields, and any later ones that may be a title. */
function mainFields({ fields }: Index): Field[] {
  const shown = fields.filter(({ returned, type }) => returned && type !== "VECTOR");
  return shown.filter(({ weight }, at) => at < MOST_SAMPLED_FIELDS || weight > 1).slice(0, MOST_SAMPLED_FIELDS * 2);
}

function sampleQuery(fields: readonly Field[]): string {
  const values = fields.map(({ name }, at) => `f${at}: ${call("value", { field: name })}`);
  return `query ($index: String!, $offset: Int) {
    index(name: $index) { settings { idField geoField } }
    start: search(index: $index, limit: ${SAMPLE_SIZE}) { ...Sample }
    middle: search(index: $index, limit: ${SAMPLE_SIZE}, offset: $offset) { ...Sample }
  }
  fragment Sample on SearchResult { hits { document { documentId ${values.join(" ")} } } }`;
}

function surveyQuery(samples: readonly Sampled[]): string {
  const counts = samples.map(({ field }, at) =>
    isRanged(field)
      ? `f${at}: ${call("stats", { field: field.name })} { min max avg }`
      : `f${at}: ${call("facet", { field: field.name, limit: 1 })} { totalValues values { count } }`,
  );
  return `query ($index: String!) { search(index: $index, limit: 0) { total ${counts.join(" ")} } }`;
}
