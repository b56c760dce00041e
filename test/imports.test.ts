import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));

const MODEL = ["src/engine", "src/query", "src/text", "src/core"];
const ENGINES = ["src/sqlite", "src/opensearch"];

/** What each folder may import, beside itself. */
const ALLOWED = {
  "src/core": [],
  "src/text": ["src/core"],
  "src/query": ["src/text", "src/core"],
  "src/engine": MODEL,
  "src/embedding": MODEL,
  "src/index": MODEL,
  "src/sqlite": ["src/index", "src/embedding", ...MODEL],
  // It matches saved searches against single documents with the embedded index, in memory.
  "src/opensearch": [...MODEL, "src/index", "src/embedding"],
  "src/ingest": MODEL,
  resolvers: MODEL,
  schema: ["resolvers", ...MODEL],
  "src/server": ["schema", "resolvers", "src/ingest", ...MODEL],
  "src/cli": ["src/server", "schema", "resolvers", "src/ingest", ...ENGINES, ...MODEL],
  "src/console": [],
  "src/instantsearch": [],
};

/** The only folders that may use each package. */
const CONFINED = {
  "better-sqlite3": ["src/sqlite", "src/ingest/follow/sqlite"],
  pg: ["src/ingest/follow/postgres"],
  graphql: ["schema", "resolvers", "src/server", "src/cli", "src/console"],
  "@opensearch-project/opensearch": ["src/opensearch"],
};

const inside = (path, folders) => folders.some((folder) => path.startsWith(`${folder}/`));

const imports = ["src", "schema", "resolvers"]
  .flatMap((top) =>
    readdirSync(root + top, { recursive: true }).map((name) => posix.join(top, name.replaceAll("\\", "/"))),
  )
  .filter((file) => /\.tsx?$/.test(file) && file !== "src/index.ts")
  .flatMap((file) =>
    [...readFileSync(root + file, "utf8").matchAll(/(?:\bfrom |\bimport\()"([^"]+)"/g)].map(([, name]) => ({
      file,
      name,
    })),
  );

test("imports point one way", () => {
  const own = imports.filter(({ name }) => name.startsWith("."));
  const wrong = own.filter(({ file, name }) => {
    const folder = Object.keys(ALLOWED).find((known) => inside(file, [known]));
    return !folder || !inside(posix.join(posix.dirname(file), name), [folder, ...ALLOWED[folder]]);
  });
  expect(own.length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

test("no module imports itself through others, apart from their types", () => {
  const left = new Map();
  for (const { file } of imports) {
    const text = left.has(file) ? "" : readFileSync(root + file, "utf8");
    const names = [...text.matchAll(/^(?:import|export) (?!type )[^;]*?from "(\.[^"]+)"/gm)];
    if (text)
      left.set(
        file,
        names.map(([, name]) => posix.join(posix.dirname(file), name)),
      );
  }
  expect(left.size).toBeGreaterThan(100);
  for (let before = -1; left.size !== before; ) {
    before = left.size;
    for (const [file, others] of left) if (!others.some((other) => left.has(other))) left.delete(file);
  }
  expect([...left.keys()]).toEqual([]);
});

test("the gateway knows no SQL, and no engine knows GraphQL", () => {
  expect(imports.filter(({ file, name }) => Object.hasOwn(CONFINED, name) && !inside(file, CONFINED[name]))).toEqual(
    [],
  );
});
