/** Runs a Postgres on loopback, for tests and benchmarks. It comes from conda-forge the first time, with pgvector. */
import { execFile } from "node:child_process";
import { appendFileSync, chownSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { cacheFolder, install, isRoot } from "./cluster/install.ts";
import { freePorts, LOOPBACK } from "./cluster/service.ts";

/** Postgres refuses to run as root. */
const NOBODY = 65_534;
const USER = "postgres";
const PASSWORD = "hush-hush";

export interface LocalPostgres {
  /** For a superuser, with the password. Add the name of a database. */
  url: string;
  /** Holds its data and its settings. */
  folder: string;
  /** Runs one of its programs, or OpenSSL's, in `folder` as the server's user. */
  run(program: string, ...args: string[]): Promise<string>;
  /** `immediate` is a crash. */
  stop(mode?: "fast" | "immediate"): Promise<void>;
  start(): Promise<void>;
  /** Stops it, and deletes its data. */
  remove(): Promise<void>;
}

/** SIFTQL_TEST_POSTGRES names the major version. */
function installed(): string {
  const version = process.env.SIFTQL_TEST_POSTGRES ?? "18";
  const folder = join(cacheFolder, `postgres-${version}`);
  const finished = join(folder, "installed");
  if (!existsSync(finished)) {
    install(folder, [`postgresql=${version}`, "pgvector"]);
    writeFileSync(finished, "");
  }
  return folder;
}

export async function startPostgres(settings: Record<string, string | number> = {}): Promise<LocalPostgres> {
  const bin = join(installed(), "bin");
  const root = mkdtempSync(join(tmpdir(), "siftql-postgres-"));
  if (isRoot) chownSync(root, NOBODY, NOBODY);
  const folder = join(root, "data");
  const log = join(root, "output.log");
  const runIn = async (cwd: string, program: string, args: string[]): Promise<string> => {
    const options = { cwd, env: { PATH: process.env.PATH }, ...(isRoot && { uid: NOBODY, gid: NOBODY }) };
    return (await promisify(execFile)(join(bin, program), args, options)).stdout;
  };
  const control = (...args: string[]): Promise<string> => runIn(root, "pg_ctl", [...args, "--wait", "-D", folder]);

  const pidFile = join(folder, "postmaster.pid");
  /** The server is no child of ours, and would outlive an interrupted run. */
  const abandon = (): void => {
    if (existsSync(pidFile)) process.kill(Number.parseInt(readFileSync(pidFile, "utf8"), 10), "SIGQUIT");
    rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  };
  process.on("exit", abandon);

  const [port] = await freePorts(1);
  const server: LocalPostgres = {
    url: `postgres://${USER}:${PASSWORD}@${LOOPBACK}:${port}/`,
    folder,
    run: (program, ...args) => runIn(folder, program, args),
    stop: async (mode = "fast") => void (await control("stop", "--mode", mode)),
    async start() {
      await control("start", "--log", log).catch(() => {
        throw new Error(`Postgres did not start:\n${readFileSync(log, "utf8").slice(-4_000)}`);
      });
    },
    async remove() {
      process.off("exit", abandon);
      if (existsSync(pidFile)) await server.stop("immediate");
      rmSync(root, { recursive: true, force: true });
    },
  };

  writeFileSync(join(root, "password"), PASSWORD);
  const login = ["--username", USER, "--pwfile", "password", "--auth", "scram-sha-256"];
  await runIn(root, "initdb", [...login, "--encoding", "UTF8", "--no-locale", "--no-sync", folder]);
  const all = { port, listen_addresses: LOOPBACK, unix_socket_directories: "", wal_level: "logical", ...settings };
  const lines = Object.entries(all).map(([name, value]) => `${name} = '${value}'\n`);
  appendFileSync(join(folder, "postgresql.conf"), lines.join(""));
  await server.start();
  return server;
}
