import { cpSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { root } from "./pages.ts";

/** A reader's folder, with these files, the catalogue and the manual. It is removed when the test ends. */
export function workspace(files, packages = []) {
  const folder = mkdtempSync(join(tmpdir(), "siftql-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const placeFor = (name) => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    return join(folder, name);
  };
  for (const name of ["examples/products.json", "docs"]) cpSync(root + name, placeFor(name), { recursive: true });
  for (const name of packages) symlinkSync(`${root}node_modules/${name}`, placeFor(`node_modules/${name}`));
  for (const [name, content] of Object.entries(files)) writeFileSync(placeFor(name), content, { mode: 0o755 });
  return folder;
}
