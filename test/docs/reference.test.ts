import { expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { DEFAULT_LIMITS } from "../../src/core/limits.ts";
import { DEFAULT_OPTIONS, DEFAULT_REQUEST_LIMITS, MEGABYTE } from "../../src/server/options.ts";
import { tokensOf } from "./pages.ts";

/** The rows of a page's tables, as the text of their cells. */
function rowsOf(page) {
  return tokensOf(page)
    .filter(({ type }) => type === "table")
    .flatMap(({ rows }) => rows.map((cells) => cells.map(({ text }) => text.replaceAll("`", ""))));
}

test("the manual lists every command", () => {
  const listed = rowsOf("docs/cli.md").flatMap(([names]) => names.split(", "));
  const commands = createProgram().commands.map((command) => command.name());
  expect(listed.sort()).toEqual(commands.sort());
});

test("the manual gives every limit with its default", () => {
  const listed = rowsOf("docs/limits.md")
    .filter(([, flag]) => flag.startsWith("--"))
    .map(([, flag, value]) => [
      flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase()),
      Number.parseInt(value.replaceAll(",", ""), 10) * (value.endsWith("MB") ? MEGABYTE : 1),
    ]);
  const { rateLimit, maxSubscriptions, maxSockets } = DEFAULT_OPTIONS;
  const limits = { ...DEFAULT_LIMITS, ...DEFAULT_REQUEST_LIMITS, rateLimit, maxSubscriptions, maxSockets };
  expect(Object.fromEntries(listed)).toEqual(limits);
});
