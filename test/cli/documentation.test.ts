import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { createProgram } from "../../src/cli/program.ts";

const DOCS = new URL("../../docs/", import.meta.url);
const page = (name) => readFileSync(new URL(name, DOCS), "utf8");
const manual = readdirSync(DOCS).filter((name) => name.endsWith(".md"));
const documentedFlags = new Set(manual.flatMap((name) => page(name).match(/--[a-z][a-z-]*/g) ?? []));

describe.each(createProgram().commands.map((command) => [command.name(), command]))("%s", (name, command) => {
  test("has each of its flags in the manual", () => {
    expect(command.options.map(({ long }) => long).filter((flag) => !documentedFlags.has(flag))).toEqual([]);
  });

  test("takes --db, and has an example in its help", () => {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    expect(help).toContain("--db");
    expect(help).toMatch(new RegExp(`Examples?:\\n.*siftql ${name}`));
  });
});
