import { commonestSpelling } from "../../engine/facet-values.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { ValueField } from "../../engine/prepared-search.ts";
import { withoutCase } from "../../text/fold.ts";
import type { Source } from "../mapping/encode.ts";
import { fieldName } from "../mapping/fields.ts";
import { fromUnitOrder, inUnitOrder, isShortened, valueKey } from "../mapping/values.ts";
import { allOf, oneOf, term } from "../query/dsl.ts";
import { allBuckets, type Listed } from "./all-buckets.ts";
import type { Matches } from "./matches.ts";

/**
 * The text to show for each of a field's terms. Of a caseless field it is the commonest spelling in the documents that
 * the caller may see, whether they match or not; undefined if they have none.
 */
export async function shownValues(
  terms: readonly string[],
  { field, caseless }: ValueField,
  matches: Matches,
): Promise<(string | undefined)[]> {
  if (!caseless) return Promise.all(terms.map((each) => wholeValue(each, field, matches)));
  const spellings = new Map(terms.map((each) => [each, new Map<string, number>()]));
  for (const { target, scope } of matches.contexts) {
    const query = allOf([scope, oneOf(fieldName("caseless", field), terms)]);
    const buckets = await allBuckets(fieldName("value", field), (aggs) =>
      matches.reader.lookUp<Listed>(target.index, { query, aggs }),
    );
    const texts = await Promise.all(buckets.map(({ key }) => wholeValue(key, field, matches)));
    for (const [n, text] of texts.entries()) {
      const counts = spellings.get(inUnitOrder(valueKey(withoutCase(text))));
      counts?.set(text, (counts.get(text) ?? 0) + buckets[n].doc_count);
    }
  }
  return terms.map((each) => commonestSpelling(spellings.get(each) ?? new Map()));
}

/** The full text of a term. A long value is indexed shortened, so it is read from a document that has it. */
async function wholeValue(indexed: string, path: string, { reader, indexes }: Matches): Promise<string> {
  const key = fromUnitOrder(indexed);
  for (const index of isShortened(key) ? indexes : []) {
    const { hits } = await reader.lookUp(index, {
      query: term(fieldName("value", path), indexed),
      size: 1,
      terminate_after: 1,
    });
    const values = hits.hits.flatMap(({ _source }) =>
      fieldValues(JSON.parse((_source as Source).body), index.settings),
    );
    const value = values.find((other) => other.path === path && valueKey(other.text) === key);
    if (value) return value.text;
  }
  return key;
}
