import type { JsonObject } from "../../src/core/json.ts";
import type { GeoPoint } from "../../src/query/geo/shapes.ts";
import type { Search } from "../engines/contender.ts";
import type { Dataset } from "./dataset.ts";
import { Random } from "./random.ts";
import { QUESTION_WORDS, type Shape, textAt, wordsOf } from "./shape.ts";

const KEYSTROKES = 10;
const PHRASE_WORDS = 3;
const RADIUS_METERS = 25_000;
/** A word that every engine forgives a slip in. */
const FORGIVEN_WORD = /\p{L}{5,}/gu;

/** The searches that one document gives: none when it lacks what they need. */
type Recipe = (document: JsonObject, shape: Shape, random: Random) => Search[];

const RECIPES = {
  words: (document, shape) => [opening(document, shape)].filter(Boolean).map((text) => ({ text })),
  keystrokes,
  typos: (document, { title }, random) => withSlip(textAt(document, title), random).map((text) => ({ text })),
  "full page": (document, shape) =>
    keystrokes(document, shape).map((search) => ({ ...search, fullPage: true, facets: shape.facets.slice(0, 1) })),
  "filter and sort": filterAndSort,
  question,
  boosted: (document, shape) =>
    shape.number ? keystrokes(document, shape).map((search) => ({ ...search, popularity: shape.number })) : [],
  phrases,
  radius: (document, { geo }) =>
    geo ? [{ text: "", within: { ...pointAt(document, geo), radius: RADIUS_METERS } }] : [],
  "nearest 20": (document, { geo }) => (geo ? [{ text: "", nearest: pointAt(document, geo) }] : []),
} satisfies Record<string, Recipe>;

export type Workload = keyof typeof RECIPES;

/** What a search box sends. */
const MIXED: readonly Workload[] = ["words", "keystrokes", "typos", "full page", "filter and sort"];
const TEXT_WORKLOADS: readonly Workload[] = [...MIXED, "boosted", "question"];

/** Deals searches from a data set's sample. No document is used again until all have been. */
export class Deck {
  /** The text workloads that the data has fields for. */
  readonly workloads: readonly Workload[];
  readonly #dataset: Pick<Dataset, "sample" | "shape">;
  readonly #random = new Random(3);
  #dealt = 0;

  constructor(dataset: Pick<Dataset, "sample" | "shape">) {
    this.#dataset = dataset;
    this.workloads = TEXT_WORKLOADS.filter((workload) => this.#suits(workload));
  }

  deal(workload: Workload, count: number): Search[] {
    if (!this.#suits(workload)) throw new Error(`No document suits the workload "${workload}".`);
    const { sample, shape } = this.#dataset;
    const searches: Search[] = [];
    while (searches.length < count) {
      searches.push(...RECIPES[workload](sample[this.#dealt++ % sample.length], shape, this.#random));
    }
    return searches.slice(0, count);
  }

  /** Equal shares of what a search box sends, shuffled. */
  mixed(count: number): Search[] {
    const workloads = this.workloads.filter((workload) => MIXED.includes(workload));
    const share = Math.ceil(count / workloads.length);
    return this.#random.shuffled(workloads.flatMap((workload) => this.deal(workload, share))).slice(0, count);
  }

  #suits(workload: Workload): boolean {
    const { sample, shape } = this.#dataset;
    return sample.some((document) => RECIPES[workload](document, shape, new Random(0)).length > 0);
  }
}

/** The text with a letter dropped, added, replaced or swapped, past a word's first. Empty when it has no long word. */
export function withSlip(text: string, random: Random): string[] {
  const words = [...text.matchAll(FORGIVEN_WORD)];
  if (words.length === 0) return [];
  const { 0: word, index } = random.pick(words);
  const letters = [...word];
  const at = 1 + random.below(letters.length - 2);
  const stray = random.pick([..."abcdefghijklmnopqrstuvwxyz"].filter((letter) => letter !== letters[at].toLowerCase()));
  const slips = [
    letters.toSpliced(at, 1),
    letters.toSpliced(at, 0, stray),
    letters.with(at, stray),
    letters.toSpliced(at, 2, letters[at + 1], letters[at]),
  ];
  const slipped = random.pick(slips.map((slip) => slip.join("")).filter((slip) => slip !== word));
  return [text.slice(0, index) + slipped + text.slice(index + word.length)];
}

function opening(document: JsonObject, { title }: Shape): string {
  return wordsOf(textAt(document, title)).slice(0, 3).join(" ").toLowerCase();
}

function keystrokes(document: JsonObject, shape: Shape): Search[] {
  const letters = [...opening(document, shape)].slice(0, KEYSTROKES);
  return letters.map((_, last) => ({ text: letters.slice(0, last + 1).join("") }));
}

/** The filters come from the document too, so that there is always a hit. */
function filterAndSort(document: JsonObject, { title, facets, number }: Shape, random: Random): Search[] {
  if (number === undefined || facets.length === 0) return [];
  const words = wordsOf(textAt(document, title));
  const [category] = [document[facets[0]]].flat();
  const least = document[number];
  if (words.length === 0 || typeof category !== "string" || category === "" || typeof least !== "number") return [];
  const filter = { equal: { field: facets[0], value: category }, atLeast: { field: number, value: least } };
  return [{ text: random.pick(words).toLowerCase(), filter, descending: number, facets }];
}

function question(document: JsonObject, shape: Shape, random: Random): Search[] {
  return excerpt(document, shape, QUESTION_WORDS, random).map((text) => ({ text, question: true }));
}

function phrases(document: JsonObject, shape: Shape, random: Random): Search[] {
  return excerpt(document, shape, PHRASE_WORDS, random).map((text) => ({ text: `"${text}"` }));
}

/** So many words in a row of the running text. Empty when it is shorter. */
function excerpt(document: JsonObject, { text }: Shape, length: number, random: Random): string[] {
  const words = text === undefined ? [] : wordsOf(textAt(document, text));
  if (words.length < length) return [];
  const start = random.below(words.length - length + 1);
  return [words.slice(start, start + length).join(" ")];
}

function pointAt(document: JsonObject, field: string): GeoPoint {
  return { lat: Number(textAt(document, `${field}.lat`)), lng: Number(textAt(document, `${field}.lng`)) };
}
