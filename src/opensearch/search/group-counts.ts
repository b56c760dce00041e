/** OpenSearch's own count of distinct values is an estimate, so a script gathers the values and counts them exactly. */
import type { ValueField } from "../../engine/prepared-search.ts";
import { valueFieldName } from "../mapping/fields.ts";
import type { Dsl } from "../services/searching.ts";

const INIT = "state.groups = new HashMap(); state.alone = new HashMap();";

const MAP = `
  def values = params.field == null ? [''] : doc.containsKey(params.field) ? doc[params.field] : [];
  def groups = doc.containsKey(params.by) ? doc[params.by] : [];
  for (def value : values) {
    def seen = state.groups.computeIfAbsent(value, key -> new HashSet());
    if (groups.size() == 0) state.alone[value] = state.alone.getOrDefault(value, 0) + 1;
    else if (params.field == null) seen.add(groups[0]);
    else seen.addAll(groups);
  }`;

const COMBINE = "state.groups.replaceAll((value, seen) -> new ArrayList(seen)); return state;";

const REDUCE = `
  Map groups = new HashMap();
  Map alone = new HashMap();
  for (def shard : states) {
    if (shard == null) continue;
    shard.groups.forEach((value, seen) -> groups.computeIfAbsent(value, key -> new HashSet()).addAll(seen));
    shard.alone.forEach((value, count) -> alone.put(value, alone.getOrDefault(value, 0) + count));
  }
  List buckets = new ArrayList();
  groups.forEach((value, seen) -> buckets.add(['key': value, 'doc_count': seen.size() + alone.getOrDefault(value, 0)]));
  return buckets;`;

/**
 * An aggregation whose `value` has a bucket for each value of `field`, with the number of groups that have it. Without
 * `field`, one bucket counts all groups, and a document with a list belongs to the group of its least item.
 */
export function groupCounts(by: ValueField, field?: ValueField): Dsl {
  return {
    scripted_metric: {
      params: { by: valueFieldName(by), field: field && valueFieldName(field) },
      init_script: INIT,
      map_script: MAP,
      combine_script: COMBINE,
      reduce_script: REDUCE,
    },
  };
}
