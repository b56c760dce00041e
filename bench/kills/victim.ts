/** Works until it is killed, and prints each turn that has returned. */
import { writeSync } from "node:fs";
import { openEngine } from "../../src/sqlite/open.ts";
import { followingOf, importOf, type Kind, settingsOf, type Turns, writeOf } from "./work.ts";

const { path, kind, turns }: { path: string; kind: Kind; turns: Turns } = JSON.parse(process.argv[2]);
const engine = await openEngine(path, {
  onError(error) {
    console.error(error);
    process.exit(1);
  },
});

const JOBS: Record<Kind, (turn: number) => Promise<unknown>> = {
  writes: () => new Promise(() => {}),
  imports: (turn) => engine.importDocuments(importOf(turn)),
  rebuilds: (turn) => engine.updateIndex("right", settingsOf(turn)),
  merges: (turn) => (turn % 4 === 0 ? engine.optimize() : engine.optimizeIndex("right")),
  async following(turn) {
    const { follow } = await import("../../src/ingest/follow/follower.ts");
    const { ended } = await follow(engine, followingOf(path), new AbortController().signal);
    writeSync(1, `job ${turn}\n`);
    await ended;
    throw new Error("The follower stopped.");
  },
};

async function forever(name: keyof Turns, work: (turn: number) => Promise<unknown>): Promise<never> {
  for (let turn = turns[name] + 1; ; turn++) {
    await work(turn);
    writeSync(1, `${name} ${turn}\n`);
  }
}

await Promise.all([forever("write", (turn) => engine.write(writeOf(turn))), forever("job", JOBS[kind])]);
