import { SiftqlError } from "../../core/errors.ts";

/** How OpenSearch describes what went wrong, for a request, a shard or one item of a batch. */
export interface Failure {
  type: string;
  reason?: string;
  caused_by?: Failure;
  root_cause?: Failure[];
}

const TOO_COMPLEX =
  /too_many_(nested_)?clauses|maxClauseCount|too_complex_to_determinize|expands to too many|automaton is too large/;
/** Matches the types of temporary failures, which end once shards, nodes or memory are back. */
const OUT_OF_SERVICE =
  /index_not_found|cluster_|circuit_|rejected_|unavailable_shards|shard_(not|state|available)|node_|transport|replication|retry_on|closed|timeout|context_missing|cancelled/;

export const SIZE_ADVICE =
  "Set --cluster-request-size to what OpenSearch allows (http.max_content_length). One document needs up to ten times its size, and is never split.";

export function unavailable(service: "OpenSearch" | "Redis", reason: string): SiftqlError {
  return new SiftqlError("UNAVAILABLE", `${service} is unavailable: ${reason}.`, { service });
}

export function unsupported(what: string, advice: string): SiftqlError {
  return new SiftqlError("UNSUPPORTED", `The cluster engine does not support ${what}. ${advice}`);
}

/** A disk past the flood-stage watermark blocks its indexes, with the status of a passing overload. */
export function isDiskBlock(status: number, failure: Failure | undefined): boolean {
  return status === 429 && failure?.type === "cluster_block_exception";
}

export function diskFull(): SiftqlError {
  const message = "OpenSearch's disk is full. Delete an index or add space: writes then resume by themselves.";
  return new SiftqlError("UNAVAILABLE", message, { diskFull: true });
}

export function isDiskFull(error: unknown): boolean {
  return error instanceof SiftqlError && error.details?.diskFull === true;
}

/** OpenSearch's own words stay out of coded errors, since they can name users, hosts and others' data. */
export function failureError(status: number, failure: Failure | undefined): Error {
  if (status === 401) return unavailable("OpenSearch", "it refused the credentials");
  if (isDiskBlock(status, failure)) return diskFull();
  if (status === 429) return unavailable("OpenSearch", "it is overloaded");
  if (status === 413)
    return new SiftqlError("LIMIT_EXCEEDED", `The request is too large for OpenSearch. ${SIZE_ADVICE}`);
  const causes = causesOf(failure);
  const description = causes.map(({ type, reason }) => `${type}: ${reason}`).join("; ");
  // With every disk past the high watermark, no index can be created.
  if (description.includes("create-index blocked")) return diskFull();
  // A write that outran OpenSearch's check of the disk may have been carried out in part.
  if (description.includes("No space left on device")) return unavailable("OpenSearch", "its disk is full");
  if (description.includes("too_many_buckets")) {
    const advice = "Ask for fewer facets or ranges, or raise its search.max_buckets.";
    return new SiftqlError("LIMIT_EXCEEDED", `The search counts too many values for OpenSearch. ${advice}`);
  }
  if (TOO_COMPLEX.test(description)) {
    const advice = "Use fewer words, fields or tests, or raise its indices.query.bool.max_clause_count.";
    return new SiftqlError("LIMIT_EXCEEDED", `The request is too large for OpenSearch. ${advice}`);
  }
  const passing = causes.find(({ type }) => OUT_OF_SERVICE.test(type));
  if (passing || status === 403 || status > 500) {
    return unavailable("OpenSearch", `it answered ${(passing ?? failure)?.type ?? status}`);
  }
  return new Error(`OpenSearch answered ${status}. ${description}`);
}

function causesOf(failure: Failure | undefined): Failure[] {
  if (typeof failure !== "object") return [];
  return [failure, ...(failure.root_cause ?? []), ...causesOf(failure.caused_by)];
}
