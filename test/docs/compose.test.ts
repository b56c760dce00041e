import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { duration } from "../../src/cli/flag-values.ts";
import { DEFAULT_OPTIONS } from "../../src/server/options.ts";
import { root } from "./pages.ts";

test("compose.yaml lets a gateway drain before it is killed", () => {
  const { gateway } = parse(readFileSync(`${root}compose.yaml`, "utf8")).services;
  expect(duration(gateway.stop_grace_period)).toBeGreaterThan(DEFAULT_OPTIONS.drainMs);
});
