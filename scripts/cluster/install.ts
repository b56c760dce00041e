import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, renameSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const PACKAGES = ["opensearch=3", "valkey-server"];

export const isRoot = process.getuid?.() === 0;

/** Root runs OpenSearch as another user, who cannot read root's home. */
const cacheRoot = isRoot ? "/var/cache" : (process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"));

export const cacheFolder = process.env.SIFTQL_SERVICES ?? join(cacheRoot, "siftql");

/**
 * The folder that holds OpenSearch, its JVM and Valkey, which come from conda-forge the first time. With
 * SIFTQL_TEST_KNN, it is another, whose OpenSearch has the k-NN plugin.
 */
export function installedServices(): string {
  const withKnn = Boolean(process.env.SIFTQL_TEST_KNN);
  const folder = join(cacheFolder, withKnn ? "conda-knn" : "conda");
  // OpenSearch needs this folder and its package lacks it. Made last, it also marks a finished install.
  const plugins = join(folder, "libexec/opensearch/plugins");
  if (existsSync(plugins)) return folder;

  install(folder, PACKAGES);
  const staged = join(folder, "plugins");
  mkdirSync(staged);
  if (withKnn) addKnnPlugin(folder, staged);
  renameSync(staged, plugins);
  return folder;
}

/** With mvn and unzip, at exactly the version of OpenSearch. */
function addKnnPlugin(folder: string, plugins: string): void {
  const jars = readdirSync(join(folder, "libexec/opensearch/lib")).join();
  const version = `${/opensearch-(\d+\.\d+\.\d+)/.exec(jars)?.[1]}.0`;
  const artifact = `-Dartifact=org.opensearch.plugin:opensearch-knn:${version}:zip`;
  const run = (program: string, ...args: string[]): unknown =>
    execFileSync(program, args, { cwd: folder, stdio: ["ignore", 2, 2] });
  run("mvn", "--quiet", "dependency:copy", artifact, `-DoutputDirectory=${folder}`);
  run("unzip", "-q", `opensearch-knn-${version}.zip`, "-d", join(plugins, "opensearch-knn"));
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
