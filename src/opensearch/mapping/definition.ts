import { B } from "../../engine/ranking.ts";
import type { IndexSettings } from "../../engine/settings.ts";
import { hasStemmer } from "../../text/stemmers.ts";
import type { IndexDefinition } from "../services/physical-index.ts";
import { VECTOR_MAPPING } from "../vectors/layout.ts";
import { ACCENTED, ALL_WORDS, CHUNKS, ITEMS, LEXICON, ROLES } from "./fields.ts";
import { OPENING_TOKENS } from "./text.ts";

/** Raise this whenever the same document would be indexed otherwise. */
export const MAPPING_VERSION = 2;

/** The gateway enforces its own limits on all of these, and OpenSearch's defaults are lower. */
const NO_LIMIT = 1_000_000_000;

const TEXT = { type: "text", analyzer: "presplit" };

const TEMPLATES = [
  ...Object.entries(ROLES).map(([role, mapping]) => ({ [role]: { match: `${role}_*`, mapping } })),
  // As a template, it slows no index that has no such list.
  { [ITEMS]: { match: ITEMS, mapping: { type: "nested", properties: { path: { type: "keyword" } } } } },
];

const SETTINGS = {
  max_result_window: NO_LIMIT,
  max_inner_result_window: NO_LIMIT,
  max_terms_count: NO_LIMIT,
  max_regex_length: NO_LIMIT,
  "mapping.total_fields.limit": NO_LIMIT,
  "mapping.nested_objects.limit": NO_LIMIT,
  // A scripted similarity keeps state between calls, which threads must not share.
  "search.concurrent_segment_search.mode": "none",
  analysis: {
    tokenizer: { positions: { type: "char_group", tokenize_on_chars: ["\\n"], max_token_length: 100_000 } },
    filter: { forms: { type: "pattern_capture", preserve_original: false, patterns: ["([^\\t]+)"] } },
    analyzer: { presplit: { tokenizer: "positions", filter: ["forms"] } },
  },
};

/**
 * A term scores only its frequency for the field's length. The query adds up the fields and applies the rest of BM25F.
 * Lucene counts a document's length in positions but a field's total in tokens, and both with those that open it.
 */
function similarity({ language, analyzer }: IndexSettings): object {
  const tokensPerWord = analyzer.stemming && (language === "auto" || hasStemmer(language)) ? 2 : 1;
  const source = `
    double usual = Math.max(1, ((double) field.sumTotalTermFreq / field.docCount - ${OPENING_TOKENS}) / ${tokensPerWord});
    return query.boost * doc.freq / (${1 - B} + ${B} * (doc.length - 1) / usual);`;
  return { default: { type: "scripted", script: { source } } };
}

/** @param knn Whether it is to use the k-NN plugin. */
export function documentsIndex(settings: IndexSettings, knn = false): IndexDefinition {
  const { chunking, embedding } = settings;
  const chunks = { type: "nested", properties: { text: TEXT, weight: { type: "double" }, place: { type: "integer" } } };
  return {
    settings: { ...SETTINGS, similarity: similarity(settings), ...(knn && { knn }) },
    mappings: {
      _source: { includes: ["body", "updatedAt", "place", "writer"] },
      date_detection: false,
      dynamic_templates: embedding.enabled ? [...TEMPLATES, VECTOR_MAPPING.template] : TEMPLATES,
      properties: {
        id: { type: "keyword", index: false },
        body: { type: "object", enabled: false },
        writer: { type: "object", enabled: false },
        updatedAt: { type: "long", index: false },
        place: { type: "long", index: false },
        language: { type: "keyword" },
        [ACCENTED]: { type: "keyword", doc_values: false },
        [LEXICON]: { type: "keyword", doc_values: false },
        chunkCount: { type: "integer", index: false },
        [ALL_WORDS]: TEXT,
        ...(embedding.enabled && VECTOR_MAPPING.properties),
        // A nested field slows every search of its index, so only those that may need one have it.
        ...((chunking.enabled || chunking.field !== undefined) && { [CHUNKS]: chunks }),
      },
    },
  };
}
