import { testsOnly } from "../../query/condition-test.ts";
import { isOrdinaryWord } from "../../text/ordinary-words.ts";
import { fieldValues } from "../fields/values.ts";
import { configOf } from "../models.ts";
import type { MeaningRequest, PreparedSearch, SearchTarget } from "../prepared-search.ts";
import { MEANING } from "../ranking.ts";
import { meanOf } from "../vector.ts";
import { BoundQuery } from "./bound-query.ts";
import type { QueryContext } from "./expansions.ts";
import { feedbackFor } from "./feedback.ts";
import { about, ask, askAll, type Inquiry, together } from "./inquiry.ts";
import type { DocumentRef, Earned, Neighbour, Plan, QueryTerm, Requirement } from "./plan.ts";

const NOTHING: Requirement = { type: "or", requirements: [] };
const CODE = /\p{L}.*\p{N}|\p{N}.*\p{L}|\p{N}{3}/u;

interface Found {
  /** Best first. */
  near: Neighbour[];
  /** What the facets that leave out a filter count as well. */
  others: DocumentRef[];
  /** The share of the query's words that are words, not fragments, slips or codes. */
  sense: number;
  /** The best hit by words, if the query is its title. */
  named: DocumentRef | undefined;
}

/**
 * Adds meaning to the plans for a query's words. The documents nearest to the query match too, and each scores more by
 * how near it is: from nothing for the last of them, to the blend's weight for the first.
 */
export function* blend(
  search: PreparedSearch,
  plans: readonly Plan[],
  contexts: readonly QueryContext[],
): Inquiry<readonly Plan[]> {
  const { meaning: request, targets, order } = search;
  if (!request) return plans;
  const found = yield* together(plans.map((plan, n) => about(targets[n], find(search, request, plan, contexts[n]))));
  const normalised = normaliser(
    found.flatMap((one, n) => one?.near.map((each) => strengthOf(each.similarity, targets[n])) ?? []),
  );
  const blended = plans.map((plan, n): Plan => {
    const [one, target] = [found[n], targets[n]];
    const alone = request.share === 1 || plan.slots.length === 0;
    if (!one || !target.vector) return request.given && alone ? { ...plan, requirement: NOTHING } : plan;
    const weight = alone ? 1 : weightOf(request.share) * Math.max(MEANING.leastSense, one.sense ** 2);
    const meaning = scored(one.near, (similarity) => weight * normalised(strengthOf(similarity, target)));
    // It earns all that meaning can give, so that no other passes it.
    if (one.named !== undefined) meaning.set(one.named, { score: weight, chunks: new Map() });
    const near: Requirement = { type: "documents", refs: [...meaning.keys(), ...one.others] };
    const keepsTiers = !alone && (order[0].type === "complete" || !describes(plan));
    return {
      ...plan,
      requirement: alone ? near : { type: "or", requirements: [plan.requirement, near] },
      tiers: keepsTiers ? plan.tiers : [],
      meaning: { vector: target.vector, alone, near: meaning, allWords: plan.requirement },
    };
  });
  return yield* together(blended.map((plan, n) => about(targets[n], withFeedback(plan, contexts[n]))));
}

/**
 * For a query whose words no document has together. If it is a description that ends in a whole word, that word is not
 * the start of another: `car` is no longer on its way to `card`.
 */
export function* asDescription(query: BoundQuery): Inquiry<BoundQuery> {
  const { context, terms } = query;
  const { vector, prefix } = context.target;
  if (!vector || !prefix || !describes({ slots: [terms] }) || !isOrdinaryWord(terms[terms.length - 1].text, "en"))
    return query;
  return yield* BoundQuery.read({ ...context, target: { ...context.target, prefix: false } });
}

/**
 * Whether relevance feedback is to start from the documents nearest in meaning, not from the best by words. In a short
 * query one rare word can choose all of those, and feedback would then only deepen its mistake.
 */
export function learnsFromMeaning(plan: Plan, { target }: QueryContext): boolean {
  return target.vector !== undefined && contentTerms(plan).length < MEANING.trustedWords;
}

function* withFeedback(plan: Plan, context: QueryContext): Inquiry<Plan> {
  const { meaning, complete } = plan;
  if (!meaning || meaning.alone || !complete || !learnsFromMeaning(plan, context)) return plan;
  const requirement: Requirement = { type: "documents", refs: [...meaning.near.keys()] };
  const nearest = { ...plan, requirement, tiers: [], meaning: { ...meaning, alone: true } };
  return { ...plan, feedback: yield* feedbackFor(nearest, context) };
}

/** Adds to a plan that finds documents by the key terms of `sources` those that are near them in meaning. */
export function* blendLikeness(
  plan: Plan,
  sources: readonly DocumentRef[],
  limit: number,
  target: SearchTarget,
): Inquiry<Plan> {
  const vector = target.index.vectors?.dimensions && meanOf(yield* ask({ ask: "vectors", refs: sources }));
  if (!vector) return plan;
  const requirement: Requirement = { type: "not", requirement: { type: "documents", refs: sources } };
  const most = Math.max(limit, limitOf(target));
  const near = yield* ask({ ask: "nearest", vector, requirement, filters: target.filters, limit: most });
  const normalised = normaliser(near.map(({ similarity }) => similarity));
  const scores = scored(near, (similarity) => MEANING.likeness * normalised(similarity));
  return {
    ...plan,
    requirement: { type: "or", requirements: [plan.requirement, { type: "documents", refs: [...scores.keys()] }] },
    meaning: { vector, alone: plan.slots.flat().length === 0, near: scores },
  };
}

/** The most that meaning adds to a score before boosts. */
export function weightOf(share: number): number {
  return share === 1 ? 1 : (MEANING.weight * share) / (1 - share);
}

function* find(
  search: PreparedSearch,
  request: MeaningRequest,
  plan: Plan,
  context: QueryContext,
): Inquiry<Found | undefined> {
  const { target } = context;
  const { vector, filters } = target;
  // A query of nothing but signs has no meaning either.
  if (!vector || (!request.given && plan.slots.length === 0)) return undefined;
  const binding = yield* BoundQuery.read({ ...context, target: { ...target, tree: request.binding } });
  const sense = request.given ? 1 : yield* senseOf(plan);
  const fewer = search.aggregations
    .map((one) => (one.type === "error" ? filters : filters.filter((filter) => !testsOnly(filter, one.ignoring))))
    .filter(({ length }) => length < filters.length);
  const distinct = new Map(fewer.map((kept) => [kept.map((filter) => filters.indexOf(filter)).join(), kept]));
  const lists = yield* askAll(
    [filters, ...distinct.values()].map((kept) => {
      return { ask: "nearest", vector, requirement: binding.allWords, filters: kept, limit: limitOf(target) } as const;
    }),
  );
  const [near, ...others] = lists.map((list) => list.filter(closeEnough(list, request, sense, target)));
  const named =
    request.share < 1 && !request.given && plan.tiers.length > 0
      ? yield* namedBy(request.text, plan, context)
      : undefined;
  return { near, others: others.flat().map(({ ref }) => ref), sense, named };
}

/** The best hit by words, if a value of its heaviest field is the whole query. */
function* namedBy(text: string, plan: Plan, { target, analyzer }: QueryContext): Inquiry<DocumentRef | undefined> {
  const [best] = yield* ask({ ask: "top", plan, limit: 1, read: 1 });
  if (!best?.document) return undefined;
  const heaviest = Math.max(...target.fieldWeights.values());
  const wordsOf = (some: string): string =>
    analyzer
      .tokens(some)
      .flatMap(({ term, span }) => (span > 1 ? [] : term))
      .join(" ");
  const titles = fieldValues(best.document, target.index.settings).filter(
    (value) => target.fieldWeights.get(value.path) === heaviest && value.text.length <= 2 * text.length,
  );
  return titles.some((title) => wordsOf(title.text) === wordsOf(text)) ? best.ref : undefined;
}

/** Something is always nearest, so a query of no real word must come very near, and a blend drops the far ones. */
function closeEnough(
  list: readonly Neighbour[],
  { given, share }: MeaningRequest,
  sense: number,
  target: SearchTarget,
): (neighbour: Neighbour) => boolean {
  const { minSimilarity } = target.index.settings.embedding;
  if (minSimilarity !== undefined) return ({ similarity }) => similarity >= minSimilarity;
  if (given || (share === 1 && sense > 0)) return () => true;
  const best = strengthOf(list.at(0)?.similarity ?? 0, target);
  const least = sense > 0 ? Math.max(MEANING.least, best * MEANING.leastOfBest) : MEANING.leastForNonsense;
  return ({ similarity }) => strengthOf(similarity, target) >= least;
}

/** A word is real when a document in the scope has it, whole, or when it is an everyday one. */
function* senseOf(plan: Plan): Inquiry<number> {
  const words = contentTerms(plan).flatMap(({ known, exact }) => {
    const word = exact.find(({ type }) => type === "word");
    return word?.type === "word" ? { known, term: word.term } : [];
  });
  if (words.length === 0) return 1;
  const { counts } = yield* ask({ ask: "frequencies", terms: words.map(({ term }) => term) });
  const real = words.filter(({ known, term }, n) => (known && counts[n] > 0) || isOrdinaryWord(term, "en"));
  return real.length / words.length;
}

/**
 * Whether the query says what is wanted, and does not name it. Having all its words may then be chance, and is no
 * reason to come before every document that lacks one.
 */
function describes(plan: Pick<Plan, "slots">): boolean {
  const terms = contentTerms(plan);
  return terms.length >= MEANING.describingWords && !terms.some(({ text }) => CODE.test(text));
}

function contentTerms({ slots }: Pick<Plan, "slots">): QueryTerm[] {
  return slots.flat().filter(({ stopWord }) => !stopWord);
}

function limitOf({ index }: SearchTarget): number {
  return index.settings.embedding.maxHits ?? MEANING.hits;
}

/** A similarity on a scale where 0 is that of unrelated texts, whatever the model. */
function strengthOf(similarity: number, { index }: SearchTarget): number {
  const { unrelated } = configOf(index.vectors?.model ?? "");
  return (similarity - unrelated) / (1 - unrelated);
}

/** Maps the best of these to 1, and the worst to nearly 0. */
function normaliser(values: readonly number[]): (value: number) => number {
  const best = values.reduce((a, b) => Math.max(a, b), -Infinity);
  const floor = values.reduce((a, b) => Math.min(a, b), best - MEANING.leastSpread) - Number.EPSILON ** 0.25;
  return (value) => (value - floor) / (best - floor);
}

/** Chunks that are less near than the last document are left out. */
function scored(near: readonly Neighbour[], scoreOf: (similarity: number) => number): Map<DocumentRef, Earned> {
  return new Map(
    near.map(({ ref, similarity, chunks }) => {
      const scores = Array.from(chunks, ([chunk, its]): [number, number] => [chunk, scoreOf(its)]);
      return [ref, { score: scoreOf(similarity), chunks: new Map(scores.filter(([, score]) => score > 0)) }];
    }),
  );
}
