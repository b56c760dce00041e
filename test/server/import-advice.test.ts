import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { shellWord } from "../../src/ingest/shape/split.ts";
import { advisingParameters } from "../../src/server/routes/import-advice.ts";

const NAMES = ["tags", "Item tags", 'a "b" \\ c', "Sizes $US", "Men's `sizes`!", "'$'", "$ --replace"];

test.each(NAMES)("the advice to split the column %s names it exactly, in a shell and in a URL", async (name) => {
  const word = shellWord(name);
  expect(execFileSync("sh", ["-c", `printf %s ${word}`], { encoding: "utf8" })).toBe(name);

  const outcome = { skipped: { count: 0, messages: [] }, warnings: [`For lists, pass --split ${word}.`] };
  const { warnings } = await advisingParameters(Promise.resolve(outcome));
  expect(warnings).toEqual([`For lists, pass ?split=${encodeURIComponent(name)}.`]);
});
