import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { progress, ROOT } from "../run.ts";
import { chartOf } from "./chart.ts";
import { resultAsMarkdown } from "./markdown.ts";
import { leadOf, type Result, savedResult } from "./results.ts";

const PAGE = join(ROOT, "docs/benchmarks.md");
const CHART = "images/benchmark.svg";
const CHARTED = ["speed-films", "speed-dictionary"];
const BESIDE_MEILISEARCH = [...CHARTED, "geo", "growth", "relevance"];
const MARKED = /(<!-- bench:([\w-]+) -->\n)[\s\S]*?(<!-- \/bench -->)/g;

/** Writes the latest saved results into the docs. */
export function writeReport(): void {
  const sections = new Map<string, string>();
  const charted = allSaved(CHARTED, "chart");
  if (charted) {
    const file = join(dirname(PAGE), CHART);
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, chartOf(charted.map(({ tables }) => tables[0])));
    sections.set("chart", `![How many times as good siftql is as Meilisearch, for each figure below](${CHART})`);
  }
  const compared = allSaved(BESIDE_MEILISEARCH, "list of where siftql is behind");
  if (compared) sections.set("behind", whereBehind(compared));
  const page = fillMarkers(readFileSync(PAGE, "utf8"), (name) => {
    const result = savedResult(name);
    return result ? resultAsMarkdown(withoutTargets(result)) : sections.get(name);
  });
  writeFileSync(PAGE, page);
  progress(`wrote ${PAGE}`);
}

/** A summary made of only some results would leave out figures that the page still gives. */
function allSaved(names: readonly string[], summary: string): Result[] | undefined {
  const results = names.map(savedResult);
  if (results.every((result) => result !== undefined)) return results;
  const missing = names.filter((_, n) => !results[n]);
  progress(`the ${summary} stays as it is, for want of ${missing.join(", ")}`);
  return undefined;
}

/** Targets are for those who work on siftql, and the manual is for those who use it. */
export function withoutTargets(result: Result): Result {
  const tables = result.tables.map((table) => ({ ...table, rows: table.rows.map(({ target: _, ...row }) => row) }));
  return { ...result, tables };
}

/** A marked place that has no new text keeps what it has. */
export function fillMarkers(page: string, textFor: (name: string) => string | undefined): string {
  return page.replace(MARKED, (whole, open, name, close) => {
    const text = textFor(name);
    return text === undefined ? whole : `${open}\n${text}\n\n${close}`;
  });
}

export function whereBehind(results: readonly Result[]): string {
  const lines = results
    .flatMap(({ tables }) => tables)
    .filter(({ columns }) => columns.includes("Meilisearch"))
    .flatMap(({ title, rows }) => {
      const labels = rows.filter((row) => (leadOf(row, ["siftql", "Meilisearch"]) ?? 1) < 1).map(({ label }) => label);
      return labels.length > 0 ? [`- ${title}: ${labels.join("; ")}`] : [];
    });
  if (lines.length === 0) return "siftql is behind Meilisearch in none of the figures below.";
  return ["siftql is behind Meilisearch in these figures:", "", ...lines].join("\n");
}
