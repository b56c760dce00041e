import { SiftqlError } from "../../core/errors.ts";
import { conditionTest } from "../../engine/compile-filter.ts";
import { fieldValues } from "../../engine/fields/values.ts";
import type { Condition } from "../../query/condition.ts";
import { hasItems } from "../catalog/signature.ts";
import type { ClusterIndex } from "../catalog/state.ts";
import type { Source } from "../mapping/encode.ts";
import type { Reader } from "../search/reader.ts";
import { type Dsl, outOfTime, searchPages } from "../services/searching.ts";
import { bound, isExact } from "./bounds.ts";
import { conditionQuery } from "./conditions.ts";
import { allOf, anyOf, EVERYTHING, not, withIds } from "./dsl.ts";

const MAX_TESTED = 50_000;
const TESTED_PER_REQUEST = 1_000;

/** Finds every document that passes the condition, and perhaps others. For a caller that tests each itself. */
export function candidatesQuery(condition: Condition | undefined, { record }: ClusterIndex): Dsl {
  return condition ? conditionQuery(bound(condition, true, hasItems(record))) : EVERYTHING;
}

/** Finds exactly the documents that pass the condition, of those that `among` finds. */
export async function exactQuery(
  condition: Condition,
  index: ClusterIndex,
  reader: Reader,
  among = EVERYTHING,
): Promise<Dsl> {
  const nested = hasItems(index.record);
  const sure = conditionQuery(bound(condition, false, nested));
  if (isExact(condition, nested)) return sure;

  const query = allOf([candidatesQuery(condition, index), not(sure), among]);
  const ids = await reader.remembered(index, { condition, query }, async () => {
    if ((await reader.count(index, query)) > MAX_TESTED) throw tooManyToTest(index, nested);
    const passes = conditionTest(condition);
    const passing: string[] = [];
    const body = { query, size: TESTED_PER_REQUEST, sort: [{ id: "asc" }] };
    for await (const hits of searchPages<Source>(reader.cluster.openSearch, index.physical, body)) {
      if (Date.now() > reader.deadline) throw outOfTime();
      for (const { _id, _source } of hits)
        if (passes(fieldValues(JSON.parse(_source.body), index.settings))) passing.push(_id);
    }
    return passing;
  });
  return anyOf([sure, withIds(ids)]);
}

function tooManyToTest({ name }: ClusterIndex, nested: boolean): SiftqlError {
  const advice = nested
    ? "Add a test to it that fewer documents pass."
    : `Index "${name}" was built by an earlier version: rebuild it with optimizeIndex.`;
  return new SiftqlError(
    "LIMIT_EXCEEDED",
    `This "some" filter would have the gateway test more than ${MAX_TESTED} documents one by one. ${advice}`,
    { limit: MAX_TESTED },
  );
}
