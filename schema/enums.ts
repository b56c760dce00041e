import type { Builder } from "./builder.ts";

const declared: ((builder: Builder) => void)[] = [];

/** Returns the values as an object, by which any builder's fields can refer to the enum. */
function enumOf<Value extends string>(
  name: string,
  description: string,
  meanings: Record<Value, string>,
): Record<Value, Value> {
  const entries = Object.entries<string>(meanings);
  const members = Object.fromEntries(entries.map(([value]) => [value, value]));
  const values = Object.fromEntries(entries.map(([value, meaning]) => [value, { description: meaning }]));
  declared.push((builder) => builder.enumType(members, { name, description, values }));
  return members as Record<Value, Value>;
}

export function addEnums(builder: Builder): void {
  for (const add of declared) add(builder);
}

export const Match = enumOf("Match", "How many of a query's words a document needs.", {
  AUTO:
    "ALL; but ANY, with `relaxed` set, when ALL finds nothing that the key may see, before the filter. " +
    "Phrases and exclusions never relax.",
  ALL: "Every word, stop words apart.",
  ANY: "At least one word.",
  BEST:
    "ALL; but when fewer than ten documents have every word, up to 100 of the best that lack some follow them, " +
    "with `relaxed` set. Those are chosen before the filter, and come last under any sort.",
});

export const QuerySyntax = enumOf("QuerySyntax", "How a query string is read.", {
  SEARCH_BOX: "Quotes, `-`, `OR`, `*`, `field:` and `NEAR` work, and nothing is a syntax error.",
  STRICT: "The same operators, but a syntax error is reported with its position.",
  PLAIN: "Only words: no character is an operator.",
  SQL: "Words with conditions, as in `shoes AND price < 50 SORT -price LIMIT 10`.",
});

export const FuzzyAlgorithm = enumOf("FuzzyAlgorithm", "How the words that a typo may stand for are chosen.", {
  LEVENSHTEIN: "By edits: insert, delete, replace, or swap two neighbours. Longer words are forgiven more.",
  TRIGRAM: "By the share of three-letter runs in common.",
  JARO_WINKLER: "By Jaro-Winkler similarity, which favours a common start.",
  BASIC: "One edit, at any length.",
});

export const Direction = enumOf("Direction", "Which way to sort.", {
  ASC: "Lowest first.",
  DESC: "Highest first.",
});

export const DistanceUnit = enumOf("DistanceUnit", "A unit of distance over the Earth's surface.", {
  METERS: "The metre.",
  KILOMETERS: "1,000 metres.",
  MILES: "1,609.344 metres.",
  FEET: "0.3048 metres.",
});

export const FacetOrder = enumOf("FacetOrder", "The order of a facet's values.", {
  COUNT: "The most frequent first.",
  VALUE: "By the values themselves, ascending.",
});

export const MatchKind = enumOf("MatchKind", "Why a word of a document matched.", {
  EXACT: "It is the query's word, case and accents aside.",
  STEM: "It is another form of that word.",
  PREFIX: "It starts with the query's word.",
  INFIX: "It has the query's word inside it.",
  SYNONYM: "The index's synonyms lead to it.",
  TYPO: "It is spelt nearly the same.",
  PHONETIC: "It sounds the same.",
});

export const FieldType = enumOf("FieldType", "What a field holds.", {
  STRING: "Text.",
  NUMBER: "Numbers, whole or not.",
  BOOLEAN: "True or false.",
  DATE: "ISO 8601 dates, with or without a time.",
  GEO: "Points or areas on the globe.",
  JSON: "Values of no one type.",
  VECTOR: "Lists of numbers of one length, for `embedding.vectorField`.",
});

export const ChangeKind = enumOf("ChangeKind", "What a change did.", {
  INDEX_CREATED: "An index came to be.",
  INDEX_UPDATED: "Its settings or aliases changed.",
  INDEX_CLEARED: "All its documents were removed.",
  INDEX_DELETED: "It is gone.",
  DOCUMENTS_UPSERTED: "Documents were added, replaced or patched.",
  DOCUMENTS_DELETED: "Documents were deleted, or no longer pass the filter of the caller's key.",
});

export const FollowMode = enumOf("FollowMode", "How the changes of a followed table are found.", {
  TRIGGERS: "SQLite triggers note them.",
  REPLICATION: "Postgres streams them.",
  COMPARISON: "The table is compared with the index.",
});

export const Role = enumOf("Role", "What a key may do.", {
  SEARCH: "Read and subscribe.",
  WRITE: "Also write and delete documents.",
  ADMIN: "Also manage indexes, aliases and keys.",
});
