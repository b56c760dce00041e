import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const PACKAGES = ["opensearch=3", "valkey-server"];

export const isRoot = process.getuid?.() === 0;

/** Root runs OpenSearch as another user, who cannot read root's home. */
const cacheRoot = isRoot ? "/var/cache" : (process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"));

export const cacheFolder = process.env.SIFTQL_SERVICES ?? join(cacheRoot, "siftql");

/** The folder that holds OpenSearch, its JVM and Valkey, which come from conda-forge the first time. */
export function installedServices(): string {
  const folder = join(cacheFolder, "conda");
  // OpenSearch needs this folder and its package lacks it. Made last, it also marks a finished install.
  const plugins = join(folder, "libexec/opensearch/plugins");
  if (existsSync(plugins)) return folder;

  install(folder, PACKAGES);
  mkdirSync(plugins);
  return folder;
}

/** Makes `folder` a conda environment of these packages. */
export function install(folder: string, packages: readonly string[]): void {
  const names = packages.join(" and ");
  console.error(`Installing ${names} into ${folder}`);
  const channel = ["--override-channels", "--channel", "conda-forge"];
  const { error, status } = spawnSync(
    "micromamba",
    ["create", "--yes", "--quiet", "--prefix", folder, ...channel, ...packages],
    { stdio: ["ignore", process.stderr, process.stderr] },
  );
  if (error) throw new Error(`${names} are installed with micromamba, which is not on PATH.`);
  if (status !== 0) throw new Error(`micromamba could not install ${names}.`);
}
