import { expect, test } from "vitest";
import { byteSize, duration, megabytes } from "../../src/cli/flag-values.ts";
import { ProgressBar } from "../../src/cli/progress-bar.ts";
import { MARKS, table } from "../../src/cli/table.ts";

const PIPE = { width: Number.POSITIVE_INFINITY, colors: false };
const marked = (text) => MARKS.pre + text + MARKS.post;

test("a table aligns wide characters and accents", () => {
  const rows = [
    ["東京", "1"],
    ["Cafe\u0301", "2"],
  ];
  expect(table(["name", "n"], rows, PIPE)).toBe("name  n\n東京  1\nCafe\u0301  2");
});

test("users' text cannot command the terminal or break a row", () => {
  expect(table(["a"], [["x\x1b[2J\x9b\u202e\r\ny"]], PIPE)).toBe("a\nx\ufffd[2J\ufffd\ufffd y");
});

test("a table is cut to the terminal's width, and closes a highlight that it cuts", () => {
  const [, row] = table(["id", "text"], [["1", `a long ${marked("highlighted")} text`]], {
    width: 16,
    colors: true,
  }).split("\n");
  expect(row).toBe("1   a long \x1b[1;33mhigh…\x1b[39m\x1b[22m");
});

test("progress is drawn on a terminal, and nowhere else", () => {
  const drawn = (isTTY) => {
    let output = "";
    const bar = new ProgressBar({ isTTY, columns: 80, write: (text) => (output += text) });
    bar.show({ source: "data/films.csv", share: 0.5, documents: 1200 });
    bar.clear();
    return output;
  };
  expect(drawn(true)).toContain(`${"█".repeat(12)}${"░".repeat(12)} 50%  1,200 documents  films.csv\r`);
  expect(drawn(false)).toBe("");
});

test("sizes and durations are written with their units", () => {
  expect(["512", "2kb", "1.5 MiB"].map(byteSize)).toEqual([512, 2048, 1_572_864]);
  expect(["2048", "2GB"].map(megabytes)).toEqual([2 ** 31, 2 ** 31]);
  expect(["250ms", "2m", "7d"].map(duration)).toEqual([250, 120_000, 604_800_000]);
  expect(() => duration("7")).toThrow(/such as/);
});
