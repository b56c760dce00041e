import assert from "node:assert/strict";
import { copyFileSync, existsSync, mkdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { run, whileServing } from "./package/commands.ts";
import { tryServer } from "./package/try-server.ts";

// Installs the package as its users do, from a tarball and from the last commit, into the new folder that is named.

const root = resolve(import.meta.dirname, "..");
const folder = resolve(process.argv[2]);

const USER_PACKAGE = { private: true, type: "module", allowScripts: { "better-sqlite3": true } };
/** Libraries are checked too: our declarations must not lean on a package that only we have installed. */
const USER_TSCONFIG = {
  compilerOptions: { strict: true, module: "nodenext", target: "es2023", types: ["node"], skipLibCheck: false },
  files: ["user.ts"],
};

async function tryInstall(name: string, source: string): Promise<void> {
  const user = { cwd: join(folder, name) };
  mkdirSync(user.cwd);
  writeFileSync(join(user.cwd, "package.json"), JSON.stringify(USER_PACKAGE));
  writeFileSync(join(user.cwd, "tsconfig.json"), JSON.stringify(USER_TSCONFIG));
  copyFileSync(join(root, "scripts/package/user.ts"), join(user.cwd, "user.ts"));

  run(["npm", "install", "--omit=dev", source, "@types/node@20"], user);
  for (const tool of ["typescript", "tsx", "esbuild", "preact", "onnxruntime-node"]) {
    assert.ok(!existsSync(join(user.cwd, "node_modules", tool)), `${tool} was installed with the package.`);
  }

  const siftql = join(user.cwd, "node_modules/.bin/siftql");
  const serve = [siftql, "serve", "node_modules/siftql/examples/products.json", "--port", "0"];
  await whileServing(serve, user, tryServer);
  assert.match(run([siftql, "search", "products", "lamp"], user), /Arc Desk \[Lamp\]/);

  const semantic = `"${siftql}" import node_modules/siftql/examples/products.json --semantic 2>&1`;
  assert.match(run(["sh", "-c", semantic], user), /npm install --ignore-scripts onnxruntime-node/);

  run([join(root, "node_modules/.bin/tsc"), "--project", "."], user);
  assert.equal(run(["node", "user.js"], user), "Desk <mark>lamp</mark>\nDesk <mark>lamp</mark>\n");
}

mkdirSync(folder, { recursive: true });
const tarball = run(["npm", "pack", "--silent", "--pack-destination", folder], { cwd: root }).trim().split("\n").at(-1);
await tryInstall("from-tarball", `${folder}/${tarball}`);
await tryInstall("from-git", `git+${pathToFileURL(root)}`);
