import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { request } from "node:http";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { afterEach, beforeEach, expect, onTestFinished, test } from "vitest";
import { runCli, spawnCli } from "../support/cli.ts";
import { codeOf, metric, post } from "../support/transports.ts";

const PATIENTLY = { timeout: 60_000, interval: 100 };

let cwd: string;
beforeEach(() => {
  cwd = mkdtempSync(join(tmpdir(), "siftql-serve-"));
  writeFileSync(join(cwd, "lamps.csv"), "id,name\n1,Desk lamp\n2,Floor lamp\n");
});
afterEach(() => rmSync(cwd, { recursive: true, force: true }));

async function serve(args, env) {
  const child = spawnCli(["serve", "--port", "0", ...args], { cwd, env });
  onTestFinished(() => child.kill("SIGKILL"));
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"])
    child[name].on("data", (chunk) => Object.assign(output, { [name]: output[name] + chunk }));
  const closed = once(child, "close");
  await Promise.race([once(child.stdout, "data"), closed.then(() => Promise.reject(new Error(output.stderr)))]);
  const [url, origin] = /(http:\S+)\/graphql/.exec(output.stdout);
  return {
    child,
    url,
    origin,
    output,
    logs: () =>
      output.stderr
        .split("\n")
        .slice(0, -1)
        .filter((line) => line.startsWith("{"))
        .map((line) => JSON.parse(line)),
    // A connection of its own each time, so that requests are spread over the workers.
    graphql: async (query) => (await post(url, { query }, { connection: "close" })).json(),
    stop: async () => child.kill("SIGTERM") && (await closed)[0],
  };
}

const COUNT = '{ search(index: "lamps") { total } }';

test("serve imports a file once, prints one line, and finishes an upload under way when told to stop", async () => {
  const first = await serve(["lamps.csv"]);
  expect(await first.graphql(COUNT)).toEqual({ data: { search: { total: 2 } } });
  const headers = { "content-type": "application/x-ndjson", expect: "100-continue" };
  const upload = request(`${first.origin}/indexes/rugs/documents`, { method: "POST", headers });
  await once(upload, "continue");
  const stopped = first.stop();
  first.child.kill("SIGINT");
  await expect.poll(() => first.output.stderr, PATIENTLY).toContain("draining");
  const [response] = await once(upload.end('{"id":1}'), "response");
  expect([await json(response), await stopped]).toEqual([expect.objectContaining({ count: 1 }), 0]);
  expect(first.output.stdout).toMatch(/^[^\n]*http:\/\/127\.0\.0\.1:\d+\/graphql\n$/);
  expect(first.output.stderr).toMatch(/Imported 2 documents.*console/s);

  const second = await serve(["lamps.csv", "--max-depth", "1"], { SIFTQL_PUBLIC_SEARCH: "1" });
  expect(codeOf(await second.graphql(COUNT))).toBe("LIMIT_EXCEEDED");
  expect(codeOf(await second.graphql('mutation { deleteIndex(name: "rugs") }'))).toBe("FORBIDDEN");
  expect([await second.stop(), second.output.stderr]).toEqual([0, expect.stringContaining("unchanged")]);
});

test("workers share a free port and a temporary database, add up their metrics, and are replaced when they die", async () => {
  const server = await serve(["lamps.csv", "--workers", "2", "--db", ":memory:"], { TMPDIR: cwd });
  for (let id = 3; id <= 6; id++) {
    await server.graphql(`mutation { upsertDocuments(index: "lamps", documents: [{ id: ${id} }]) { count } }`);
    for (const _ of [1, 2]) expect(await server.graphql(COUNT)).toEqual({ data: { search: { total: id } } });
  }
  const queries = () => metric(server.origin, 'siftql_graphql_operations_total{type="query"}');
  expect([await queries(), await metric(server.origin, "siftql_processes")]).toEqual([8, 2]);

  const workers = () => server.logs().filter(({ msg }) => msg === "worker listening");
  process.kill(workers()[0].worker, "SIGKILL");
  await expect.poll(workers, PATIENTLY).toHaveLength(3);
  expect([await queries(), await metric(server.origin, "siftql_processes")]).toEqual([8, 2]);
  expect(await server.stop()).toBe(0);
  expect(readdirSync(cwd)).toEqual(["lamps.csv"]);
});

test("a host other than loopback needs a key", async () => {
  const { code, stderr } = await runCli(["serve", "--host", "0.0.0.0"], { cwd });
  expect([code, stderr]).toEqual([2, expect.stringContaining("--admin-key")]);
});

test("a port in use is a clear error, before anything is made", async () => {
  const holder = createServer().listen(0, "127.0.0.1");
  await once(holder, "listening");
  onTestFinished(() => holder.close());
  const { code, stderr } = await runCli(["serve", "lamps.csv", "--port", String(holder.address().port)], { cwd });
  expect([code, stderr, existsSync(join(cwd, "siftql.db"))]).toEqual([
    1,
    expect.stringMatching(/already in use.*--port/),
    false,
  ]);
});

test("--extend takes plugins, fields and authentication from a module, and says what is wrong with one", async () => {
  const module = `export default {
    plugins: [{ onContextBuilding: ({ extendContext }) => extendContext({ word: "hello" }) }],
    extend: (builder) => builder.queryField("word", (t) => t.string({ resolve: (_, __, { word }) => word })),
    authenticate: () => ({ role: "SEARCH" }),
    plugin: [],
  };`;
  writeFileSync(join(cwd, "search.mjs"), module);
  const server = await serve(["--admin-key", "an admin key", "--extend", "search.mjs"]);
  expect(await server.graphql("{ word }")).toEqual({ data: { word: "hello" } });
  expect(server.output.stderr).toContain('unknown option "plugin"');
  const missing = await runCli(["serve", "--extend", "missing.mjs"], { cwd });
  expect(missing).toMatchObject({ code: 1, stderr: expect.stringContaining("could not load missing.mjs") });
});

test("--config is applied before the files are imported, and --no-auto-create refuses other indexes", async () => {
  writeFileSync(join(cwd, "siftql.yaml"), "indexes: { lamps: { synonyms: [{ words: [desk, table] }] } }");
  const { graphql } = await serve(["lamps.csv", "--config", "siftql.yaml", "--no-auto-create"]);
  expect((await graphql('{ searchLamps(query: "table") { total } }')).data).toEqual({ searchLamps: { total: 1 } });
  const write = (index) => graphql(`mutation { upsertDocuments(index: "${index}", documents: [{ id: 3 }]) { count } }`);
  expect((await write("lmaps")).errors[0].extensions.code).toBe("INDEX_NOT_FOUND");
  expect((await write("lamps")).errors).toBeUndefined();
});
