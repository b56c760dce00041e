import { spawnSync } from "node:child_process";
import { tmpdir } from "node:os";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { temporaryPath } from "../support/engine.ts";
import { startChild } from "./support/child.ts";

const MEGABYTES = 16;

/** A real disk of that size at `folder`, which only the wrapped process sees. */
function smallDisk(folder: string): string[] {
  const script = `mount -t tmpfs -o size=${MEGABYTES}m tmpfs "$0" && exec "$@"`;
  return ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c", script, folder];
}

/** Like a quota, this limit shows only when a write fails. */
function fileSizeLimit(): string[] {
  return ["bash", "-c", `ulimit -f ${MEGABYTES * 1024}; exec "$@"`, "-"];
}

const [program, ...args] = smallDisk(tmpdir());
const mayMount = spawnSync(program, [...args, "true"]).status === 0;

async function run(scenario: string, limit: (folder: string) => string[]): Promise<string[]> {
  const path = temporaryPath();
  const child = startChild(scenario, [path, String(MEGABYTES)], limit(dirname(path)));
  expect(await child.ended).toBe(0);
  return child.lines;
}

test.for([
  { name: "a small disk", limit: smallDisk, isPossible: mayMount },
  { name: "a limit on the size of files", limit: fileSizeLimit, isPossible: process.platform !== "win32" },
])("under $name, work that does not fit gives its space back", async ({ limit, isPossible }, { skip }) => {
  skip(!isPossible, "this system does not allow it");
  const [report] = await run("fillDisk", limit);
  const working = { ping: "ok", write: "ok" };
  expect(JSON.parse(report)).toEqual({
    together: ["UNAVAILABLE", "ok"],
    import: { outcome: "UNAVAILABLE", megabytes: 0, ...working },
    rebuild: { outcome: "UNAVAILABLE", megabytes: expect.toSatisfy((size) => size < MEGABYTES * 0.75), ...working },
    deleted: "ok",
    optimize: { outcome: "ok", megabytes: 0, ...working },
    ids: ["before", "beside", "after import", "after rebuild", "after delete"],
    problems: [],
  });
});

test.skipIf(!mayMount)("on a disk that another program filled, ping fails until there is room again", async () => {
  const [imported, restarted, freed, merged] = await run("shareDisk", smallDisk);
  expect(imported).toBe("UNAVAILABLE");
  expect(restarted, "ping, write, count").toBe("UNAVAILABLE,UNAVAILABLE,1");
  expect(freed, "ping, write").toBe("ok,ok");
  expect(merged, "merge, space given back, write").toBe("UNAVAILABLE,true,ok");
});
