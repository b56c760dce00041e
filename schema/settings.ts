import type { InputType, OutputType } from "@pothos/core";
import type * as Settings from "../src/engine/settings.ts";
import type { Builder, Types } from "./builder.ts";
import { FieldType, FuzzyAlgorithm, Match } from "./enums.ts";

/** The input that sets something, and the type that shows it. */
interface Twins {
  input: InputType<Types>;
  output: OutputType<Types>;
}

interface Setting extends Twins {
  description: string;
  list?: true;
  /** Must be given. */
  required?: true;
  /** Has no default, so it shows as null until it is given. */
  unset?: true;
  defaultValue?: number | boolean;
}

const same = (type: InputType<Types> & OutputType<Types>): Twins => ({ input: type, output: type });
const text = same("String");
const texts = { ...text, list: true } as const;
const id = same("ExactID");
const flag = same("Boolean");
const whole = same("Int");
const number = same("Float");

export function addSettingsTypes(builder: Builder): void {
  const field = mirror<Settings.FieldSettings>(builder, "FieldInput", "FieldSettings", {
    description: "What is declared about a field and the paths under it. The rest follows from its name and values.",
    settings: {
      name: { ...text, required: true, description: "A dotted path." },
      type: { ...same(FieldType), unset: true, description: "What it holds." },
      list: {
        ...flag,
        unset: true,
        description: "Whether this very path holds a list. One value counts as a list of one.",
      },
      indexed: {
        ...flag,
        unset: true,
        description: "False: stored and returned, but nothing in it is searched, filtered or typed.",
      },
      dropped: { ...flag, unset: true, description: "As `dropFields` leaves it. Declaring it again brings it back." },
      weight: { ...number, unset: true, description: "How much a match in it counts." },
      searchable: { ...flag, unset: true, description: "Whether a query's words are looked for in it." },
      returned: {
        ...flag,
        unset: true,
        description: "False: searched and kept, and in an admin's export, but in no result, highlight or facet.",
      },
      keys: { ...flag, unset: true, description: "Searches the keys of an object too." },
      html: { ...flag, unset: true, description: "Searches its text, and not its tags." },
      infix: { ...flag, unset: true, description: "Each query word of 3 letters or more matches inside words too." },
      phonetic: { ...flag, unset: true, description: "Words that sound alike match too." },
      typos: { ...flag, unset: true, description: "Whether typos are forgiven in it." },
      caseless: {
        ...flag,
        unset: true,
        description:
          "Values that differ only in case are one facet value, shown in its commonest spelling, and equal in filters.",
      },
    },
  });

  const synonym = mirror<Settings.Synonym>(builder, "SynonymInput", "Synonym", {
    description: "All `words` mean the same; with `to`, they expand one way. Each may be several words.",
    settings: {
      words: { ...texts, required: true, description: "What a query may say." },
      to: { ...texts, unset: true, description: "What it then also finds." },
    },
  });

  const typos = mirror<Settings.TypoSettings>(builder, "TyposInput", "TypoSettings", {
    description: "How typos are forgiven.",
    settings: {
      enabled: { ...flag, description: "Whether they are forgiven at all." },
      always: { ...flag, description: "Whether a word that the index holds takes typos too. At first it does not." },
      algorithm: { ...same(FuzzyAlgorithm), description: "How the words that a typo may stand for are chosen." },
      oneFrom: { ...whole, description: "The word length from which one edit is forgiven." },
      twoFrom: { ...whole, description: "The word length from which two edits are forgiven." },
      threeFrom: { ...whole, unset: true, description: "The word length from which three edits are forgiven." },
      threshold: { ...number, unset: true, description: "The least similarity, 0 to 1, for TRIGRAM and JARO_WINKLER." },
      penalty: { ...number, description: "The share of a word's score that each edit costs." },
      maxVariants: { ...whole, description: "How many words one typo may stand for." },
      minFrequency: { ...whole, description: "A variant must occur in this many documents." },
      except: { ...texts, description: "Words that must be spelt right." },
    },
  });

  const analyzer = mirror<Settings.AnalyzerSettings>(builder, "AnalyzerInput", "AnalyzerSettings", {
    description: "How text becomes words.",
    settings: {
      stemming: { ...flag, description: "Whether a word finds its other forms." },
      foldCase: { ...flag, description: "Whether case is ignored." },
      foldAccents: { ...flag, description: "Whether accents are ignored." },
      expandContractions: { ...flag, description: "Whether `don't` is read as `do not`." },
      removeNumbers: { ...flag, description: "Whether numbers are left out." },
      minWordLength: { ...whole, description: "Shorter words are left out." },
      maxWordLength: { ...whole, description: "Longer words are left out." },
      keepPatterns: {
        ...texts,
        description:
          "Text that matches one of these stays one word. They run on a linear-time engine, never on RegExp.",
      },
    },
  });

  const chunking = mirror<Settings.ChunkingSettings>(builder, "ChunkingInput", "ChunkingSettings", {
    description: "Splits long text at sentence ends, so that it is ranked and shown by its best part.",
    settings: {
      enabled: { ...flag, description: "Whether long text is split." },
      size: { ...whole, description: "About how many characters a chunk has." },
      overlap: { ...whole, description: "About how many of them it shares with the one before." },
      field: {
        ...text,
        unset: true,
        description: "A list of chunks that the document brings itself, each with text, metadata and a weight.",
      },
    },
  });

  const embedding = mirror<Settings.EmbeddingSettings>(builder, "EmbeddingInput", "EmbeddingSettings", {
    description: "Gives documents vectors, so that they are found by their meaning too. Empty unsets a member.",
    settings: {
      enabled: { ...flag, description: "Whether they get vectors. Naming a model or fields turns it on." },
      model: {
        ...text,
        unset: true,
        description: "A model of the Hugging Face hub, a local folder, or the name to send to `--embedding-url`.",
      },
      fields: { ...texts, unset: true, description: "What to embed. By default the searched text, heaviest first." },
      vectorField: { ...text, unset: true, description: "Or the field in which documents bring their own vectors." },
      minSimilarity: {
        ...number,
        unset: true,
        description:
          "What a document needs to be found by meaning. By default it follows from the model and the query.",
      },
      maxHits: { ...whole, unset: true, description: "How many of the nearest documents a search adds. At first 100." },
    },
  });

  const boost = mirror<Settings.BoostInput>(builder, "BoostInput", "Boost", {
    description:
      "Raises the score of documents that pass `filter`, have a high or recent `field`, or lie close to `near`.",
    settings: {
      filter: { input: "Filter", output: "JSON", unset: true, description: "Favours documents that pass this." },
      field: { ...text, unset: true, description: "Favours a high number, or a recent date, in this field." },
      near: { input: "GeoPointInput", output: "GeoPoint", unset: true, description: "Favours what is close to this." },
      halfAt: {
        ...number,
        unset: true,
        description: "The value, the age in days or the metres that earn half the boost.",
      },
      weight: {
        ...number,
        unset: true,
        defaultValue: 1,
        description: "How strong the boost is. From -1 to 0 it buries.",
      },
    },
  });

  const pin = mirror<Settings.Pin>(builder, "PinInput", "Pin", {
    description: "A document and its position among the hits.",
    settings: {
      id: { ...id, required: true, description: "The document's id." },
      position: { ...whole, required: true, defaultValue: 1, description: "Counted from 1, up to 300." },
    },
  });

  const rule = mirror<Settings.Rule>(builder, "RuleInput", "Rule", {
    description: "What happens to the searches for one query.",
    settings: {
      name: { ...text, required: true, description: "Unique within the index." },
      query: { ...text, unset: true, description: "Compared after folding and stemming. Left out: every search." },
      contains: {
        ...flag,
        defaultValue: false,
        description: "Whether a longer query with these words in a row will do.",
      },
      from: { ...same("DateTime"), unset: true, description: "When the rule starts to hold." },
      until: { ...same("DateTime"), unset: true, description: "When it stops." },
      pin: {
        ...pin,
        list: true,
        unset: true,
        description:
          "These need not match the words, but must pass the filter and the caller's scope. Ignored under a sort.",
      },
      hide: { ...id, list: true, unset: true, description: "The ids of documents to leave out." },
      filter: { input: "Filter", output: "JSON", unset: true, description: "What every hit must pass as well." },
      boosts: { ...boost, list: true, unset: true, description: "Added to those of the search." },
      data: { ...same("JSON"), unset: true, description: "For the page: a banner, a redirect." },
    },
  });

  const relation = mirror<Settings.Relation>(builder, "RelationInput", "Relation", {
    description:
      "Ties documents to those of another index. Typed documents gain a field, and filters reach through it.",
    settings: {
      name: { ...text, required: true, description: "The new field, and the first step of a filter's path." },
      field: {
        ...text,
        required: true,
        description: "The field that holds the other document's id, or a list of ids.",
      },
      index: { ...text, required: true, description: "The name or an alias of the other index." },
    },
  });

  mirror<Settings.IndexSettings>(builder, "IndexSettingsInput", "IndexSettings", {
    description: "How an index reads its documents. Any field can be filtered, sorted and faceted undeclared.",
    settings: {
      idField: { ...text, description: "The field that holds each document's id." },
      language: { ...text, description: "An ISO 639-1 code or English name, `auto` or `none`. At first `en`." },
      languageField: {
        ...text,
        unset: true,
        description: "The field that names each document's language. Empty unsets it.",
      },
      fields: { ...field, list: true, description: "What is declared about single fields. An update merges by name." },
      stopWords: { ...texts, unset: true, description: "Replaces the language's list; empty turns stop words off." },
      extraStopWords: { ...texts, description: "Adds to the list, in every language." },
      synonyms: { ...synonym, list: true, description: "Words that find each other." },
      match: { ...same(Match), description: "How many words a search needs unless it says. At first AUTO." },
      typos: { ...typos, description: "How typos are forgiven." },
      analyzer: { ...analyzer, description: "How text becomes words." },
      chunking: { ...chunking, description: "How long text is split." },
      embedding: { ...embedding, description: "How documents are found by their meaning." },
      geoField: {
        ...text,
        unset: true,
        description: "The field that geo searches use. Not needed with just one. Empty unsets it.",
      },
      boosts: { ...boost, list: true, description: "What raises a score in every search, besides the words." },
      popularityBoost: {
        ...flag,
        description:
          "Whether, with no boosts, a number named like popularity breaks near ties. Setting `boosts: []` turns it off.",
      },
      rules: { ...rule, list: true, description: "What is pinned, hidden, filtered or boosted for certain queries." },
      relations: { ...relation, list: true, description: "The other indexes that documents refer to." },
      analytics: { ...flag, description: "Whether queries are counted. At first they are not." },
      strict: {
        ...flag,
        description:
          "Only declared fields are indexed and typed, and a write with another, or with a value of the wrong type, is refused.",
      },
      entity: {
        ...text,
        unset: true,
        description:
          "The federated type, such as `Product`, that each hit's `entity` refers to by `id`. Empty unsets it.",
      },
    },
  });
}

/** Builds the input type and the output type from one list, so that they match each other and the engine's `Shape`. */
function mirror<Shape>(
  builder: Builder,
  inputName: string,
  outputName: string,
  { description, settings }: { description: string; settings: Record<keyof Shape, Setting> },
): Twins {
  const each = <Field>(make: (setting: Setting, name: string) => Field): Record<string, Field> =>
    Object.fromEntries(Object.entries<Setting>(settings).map(([name, one]) => [name, make(one, name)]));

  const input = builder.inputType(inputName, {
    description,
    fields: (t) =>
      each(({ input, list, required = false, description, defaultValue }) =>
        t.field({ type: list ? [input] : input, required, description, defaultValue }),
      ),
  });
  // The list above is what ties each value to its type, which the compiler cannot follow.
  const output = builder.objectRef<Record<string, never>>(outputName).implement({
    description,
    fields: (t) =>
      each(({ output, list, unset = false, description }, name) =>
        t.field({ type: list ? [output] : output, nullable: unset, description, resolve: (shape) => shape[name] }),
      ),
  });
  return { input, output };
}
