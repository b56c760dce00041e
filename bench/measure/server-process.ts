import { type ChildProcess, spawn } from "node:child_process";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { waitFor } from "./waiting.ts";

const KEPT_OUTPUT_LENGTH = 4_000;
const STOP_PATIENCE_MS = 60_000;
const MS_PER_TICK = 10;
/** In a second. */
const IDLE_MS = 30;
/** Variables that would move either server off its defaults. */
const SETTING = /^(SIFTQL_|MEILI_|NODE_OPTIONS$)/;

const running = new Set<ChildProcess>();

export function killServers(): void {
  for (const child of running) child.kill("SIGKILL");
}

export class ServerProcess {
  readonly #child: ChildProcess;
  #output = "";

  constructor(command: string, args: readonly string[], cwd: string) {
    const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !SETTING.test(name)));
    const child = spawn(command, args, { cwd, env });
    const keep = (text: unknown): void => {
      this.#output = (this.#output + text).slice(-KEPT_OUTPUT_LENGTH);
    };
    child.stdout.on("data", keep);
    child.stderr.on("data", keep);
    child.on("error", keep).on("close", () => running.delete(child));
    running.add(child);
    this.#child = child;
  }

  /** Polls until `check` gives something, and fails with the process's last words if it ends first. */
  ready<T>(check: (output: string) => Promise<T | undefined> | T | undefined): Promise<T> {
    return waitFor("a server to start", () => {
      if (!running.has(this.#child)) throw new Error(`${this.#child.spawnargs.join(" ")} ended:\n${this.#output}`);
      return check(this.#output);
    });
  }

  /** Resident bytes, now or at their peak. Only Linux tells, so elsewhere it is undefined. */
  memory(when: "now" | "peak"): number | undefined {
    const status = `/proc/${this.#child.pid}/status`;
    const line = when === "now" ? /VmRSS:\s*(\d+)/ : /VmHWM:\s*(\d+)/;
    const kilobytes = existsSync(status) ? line.exec(readFileSync(status, "utf8"))?.[1] : undefined;
    return kilobytes === undefined ? undefined : Number(kilobytes) * 1024;
  }

  /** Of all its threads. Only Linux tells. */
  cpuMs(): number | undefined {
    const stat = `/proc/${this.#child.pid}/stat`;
    if (!existsSync(stat)) return undefined;
    const [user, system] = readFileSync(stat, "utf8").split(") ")[1].split(" ").slice(11, 13);
    return (Number(user) + Number(system)) * MS_PER_TICK;
  }

  /** Resolves once it has used next to no processor time for a second. */
  async untilIdle(): Promise<void> {
    await waitFor("a server to be idle", async () => {
      const before = this.cpuMs() ?? 0;
      await sleep(1_000);
      return (this.cpuMs() ?? 0) - before <= IDLE_MS;
    });
  }

  async stop(): Promise<void> {
    this.#child.kill("SIGTERM");
    await waitFor("a server to stop", () => !running.has(this.#child), STOP_PATIENCE_MS);
  }
}

/** What a folder's files take on disk. The holes of a sparse file do not count. */
export function diskBytes(folder: string): number {
  const files = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => statSync(join(folder, name)));
  return files.reduce((sum, { size, blocks }) => sum + Math.min(size, blocks * 512), 0);
}
