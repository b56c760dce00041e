import { pairs } from "../api/literal.ts";
import { isRanged } from "./layout.ts";
import { facetCall, groupsCall, headlineSelections, type SearchPlan } from "./load-results.ts";

/** The search on screen as an operation that stands alone: no variables, and nothing that only the console needs. */
export function shareableOperation(
  { route, args, card, controls }: SearchPlan,
  type: "query" | "subscription",
): string {
  const facets = controls.filter(({ field }) => !isRanged(field));
  const aliases = facets.map(({ field }) => `${field.name.replace(/\W/g, "_").replace(/^[\d_]+/, "")}Facet`);
  const uniqueAlias = (at: number): string => aliases[at] + (aliases.indexOf(aliases[at]) === at ? "" : at);
  const measures = ["score", "missingWords", ...(route.near ? ["distance"] : [])];
  const hits = block("hits", ["documentId", ...measures, ...headlineSelections(card), "document { data }"]);
  const selection = [
    "total",
    "didYouMean",
    ...(route.group ? block(groupsCall(route), ["total", ...block("groups", ["value", "count", ...hits])]) : hits),
    ...facets.flatMap((facet, at) => block(`${uniqueAlias(at)}: ${facetCall(facet)}`, ["values { value count }"])),
  ];
  const field = type === "query" ? "search" : "liveSearch";
  const body = [`${field}(`, ...indent(pairs(args)), ") {", ...indent(selection), "}"];
  return block(type, body).join("\n");
}

/** For a POSIX shell. The key itself is never written out. */
export function curlCommand(url: string, query: string, needsKey: boolean): string {
  return [
    `curl ${shellQuoted(url)}`,
    "-H 'content-type: application/json'",
    ...(needsKey ? ['-H "authorization: Bearer $SIFTQL_KEY"'] : []),
    `-d ${shellQuoted(JSON.stringify({ query: query.replace(/\n */g, " ") }))}`,
  ].join(" \\\n  ");
}

function shellQuoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

function block(head: string, lines: readonly string[]): string[] {
  return [`${head} {`, ...indent(lines), "}"];
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}
