import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import Database from "better-sqlite3";
import { expect, onTestFinished, test } from "vitest";
import { createProgram } from "../../src/cli/program.ts";
import { openEngine } from "../../src/sqlite/open.ts";
import { built } from "../support/built.ts";
import { startServer } from "../support/server.ts";
import { examplesIn, PRODUCTS } from "./pages.ts";
import { workspace } from "./workspace.ts";

const COMMANDS = examplesIn("sh").flatMap(({ page, code }) =>
  code
    .replaceAll("\\\n", " ")
    .split("\n")
    .map((line) => line.replace(/\s+# .*/, "").replace(/^npx (?=siftql )/, ""))
    .filter((line) => /^(siftql|curl) /.test(line))
    .map((line) => ({ page, line })),
);

const EXAMPLE_HOST = /(?:localhost|127\.0\.0\.1):4000(?=\/)/;
/** These need other machines or the system's folders, so only their flags are checked. */
const staysHere = ({ line }) =>
  line.startsWith("curl") ? EXAMPLE_HOST.test(line) : !/:\/\/|--host|--opensearch|--webhook| \/|\$/.test(line);
const RUNNABLE = COMMANDS.filter(staysHere);

/** What a command that runs until it is stopped prints when it works. */
const RUNNING = /siftql is ready|event: next\ndata: \{"data"/;
const FOLLOWING = /^Following /m;

const FILES = {
  "bin/siftql": `#!/bin/sh\nexec "${process.execPath}" "${built("src/cli/main.ts")}" "$@"\n`,
  "products.csv": "id,name,price\n1,Desk lamp,49\n",
  "2024.csv": "id,total\n1,20\n",
  "2025.csv.gz": gzipSync("id,total\n2,35\n"),
  "queries.ndjson": '{"id": "1", "text": "desk lamp"}\n',
  "qrels.tsv": "1\t1\t2\n",
};

function writeApplicationDatabase(path) {
  const db = new Database(path);
  for (const table of ["products", "articles"]) {
    db.exec(`CREATE TABLE ${table} (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO ${table} VALUES (1, 'Desk lamp')`);
  }
  db.close();
}

async function run(line, cwd) {
  const env = {
    ...process.env,
    PATH: join(cwd, "bin") + delimiter + process.env.PATH,
    SIFTQL_PORT: "0",
    no_proxy: "*",
  };
  const child = spawn("sh", ["-c", `exec ${line}`], { cwd, env, stdio: ["ignore", "pipe", "pipe"] });
  onTestFinished(() => void child.kill());
  const working = line.startsWith("siftql follow") && !line.includes("--once") ? FOLLOWING : RUNNING;
  let output = "";
  for (const stream of [child.stdout, child.stderr]) {
    stream.on("data", (chunk) => {
      output += chunk;
      if (!child.killed && working.test(output)) child.kill();
    });
  }
  const [code] = await once(child, "close");
  return { output, succeeded: code === 0 || child.killed };
}

test.each(COMMANDS.filter(({ line }) => line.startsWith("siftql")))("$page: $line has known flags", ({ line }) => {
  const command = createProgram().commands.find((each) => each.name() === line.split(" ")[1]);
  const known = command.options.map(({ long }) => long);
  expect((line.match(/(?<= )--[a-z-]+/g) ?? []).filter((flag) => !known.includes(flag))).toEqual([]);
});

test.each([...new Set(RUNNABLE.map(({ page }) => page))])("the commands of %s run, in their order", async (page) => {
  const lines = RUNNABLE.filter((command) => command.page === page).map(({ line }) => line);
  const cwd = workspace(FILES);
  for (const name of ["shop.db", "app.db"]) writeApplicationDatabase(join(cwd, name));
  const engine = await openEngine(join(cwd, "siftql.db"));
  const server = await startServer({ engine });
  onTestFinished(() => server.close().then(() => engine.close()));
  if (!/^siftql (import|serve|follow) /.test(lines[0])) await engine.write([{ index: "products", upsert: PRODUCTS }]);

  for (const line of lines) {
    const { output, succeeded } = await run(line.replace(EXAMPLE_HOST, new URL(server.url).host), cwd);
    expect(succeeded, `${line}\n${output}`).toBe(true);
    expect(output, line).not.toContain('"errors":');
  }
});
