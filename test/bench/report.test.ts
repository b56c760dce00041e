import { expect, test } from "vitest";
import { chartOf } from "../../bench/report/chart.ts";
import { tableAsMarkdown } from "../../bench/report/markdown.ts";
import { fillMarkers, whereBehind, withoutTargets } from "../../bench/report/page.ts";
import { atLeast, atMost, type Table } from "../../bench/report/results.ts";

const table: Table = {
  title: "films",
  columns: ["siftql", "Meilisearch", "FTS5"],
  rows: [
    { label: "import", unit: "ms", values: { siftql: 500, Meilisearch: 4000 }, target: atMost(0.2) },
    { label: "rate", unit: "rate", values: { siftql: 1000, Meilisearch: 2000 }, target: atLeast(1.25) },
    { label: "start", unit: "ms", values: { siftql: 2.5 }, target: atMost(1000, "value") },
    { label: "memory", unit: "bytes", values: { Meilisearch: 2 ** 20 }, target: atMost(0.5) },
  ],
};

test("a table gives each ratio and says whether its target is met, unless a figure is missing", () => {
  expect(tableAsMarkdown(table).split("\n")).toEqual([
    "| films | siftql | Meilisearch | ratio to Meilisearch | target |",
    "| --- | --: | --: | --: | --: |",
    "| import | 500 ms | 4.00 s | 0.13 | ≤ 0.2: met |",
    "| rate | 1,000 | 2,000 | 0.50 | ≥ 1.25: **not met** |",
    "| start | 2.50 ms |  |  | ≤ 1.00 s: met |",
    "| memory |  | 1.00 MB |  |  |",
  ]);
});

test("the manual's tables have no targets", () => {
  const [plain] = withoutTargets({ name: "speed", machine: "", tables: [table] }).tables;
  expect(tableAsMarkdown(plain).split("\n")[0]).toBe("| films | siftql | Meilisearch | ratio to Meilisearch |");
});

test("less time is ahead, and a lower rate is behind", () => {
  expect(chartOf([table]).match(/class="(ahead|behind)"|[\d.]+×/g)).toEqual([
    'class="ahead"',
    "8.0×",
    'class="behind"',
    "0.50×",
  ]);
  expect(whereBehind([{ name: "speed", machine: "", tables: [table] }])).toMatch(/\n- films: rate$/);
});

test("a report replaces only the marked places that it has results for", () => {
  const marked = (name, text) => `<!-- bench:${name} -->\n${text}<!-- /bench -->`;
  const page = `${marked("geo", "old\n")}\nMethod\n${marked("live", "kept\n")}`;
  expect(fillMarkers(page, (name) => (name === "geo" ? "$& new" : undefined))).toBe(
    `${marked("geo", "\n$& new\n\n")}\nMethod\n${marked("live", "kept\n")}`,
  );
});
