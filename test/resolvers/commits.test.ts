import { afterEach, expect, test, vi } from "vitest";
import { Commits } from "../../resolvers/live/commits.ts";

afterEach(() => vi.useRealTimers());

/** A counter that a test raises, in place of a change log. */
function counter() {
  const listeners = new Set<() => void>();
  const onCommit = (listener: () => void) => {
    listeners.add(listener);
    return () => listeners.delete(listener);
  };
  const state = { value: 0, reads: 0 };
  const commits = new Commits({ onCommit });
  return {
    commits,
    listeners,
    state,
    commit() {
      state.value++;
      for (const listener of listeners) listener();
    },
    follow() {
      let seen = state.value;
      return commits.follow(async () => {
        state.reads++;
        const events = state.value > seen ? [state.value] : [];
        seen = state.value;
        return { events, more: false };
      });
    },
  };
}

test("a follower that does not ask for more causes no reads, and later gets the last state", async () => {
  const log = counter();
  const events = log.follow();
  log.commit();
  expect((await events.next()).value).toBe(1);

  const reads = log.state.reads;
  for (let n = 0; n < 1_000; n++) await log.commit();
  expect(log.state.reads).toBe(reads);
  expect((await events.next()).value).toBe(1_001);
});

test("a commit during a read is not missed", async () => {
  const log = counter();
  const events = log.commits.follow(async () => {
    const seen = log.state.value;
    if (seen === 0) log.commit();
    return { events: seen > 0 ? [seen] : [], more: false };
  });
  expect((await events.next()).value).toBe(1);
});

test("return() ends a pending wait, and the last follower to leave stops the listening", async () => {
  const log = counter();
  const [first, second] = [log.follow(), log.follow()];
  const waits = [first.next(), second.next()];
  await expect.poll(() => log.state.reads).toBe(2);

  await first.return?.();
  expect(log.listeners.size).toBe(1);
  log.commits.close();
  expect(await Promise.all(waits)).toEqual(Array(2).fill({ done: true, value: undefined }));
  expect(log.listeners.size).toBe(0);
});

test("a shared read is forgotten at the next commit, or after a while", async () => {
  vi.useFakeTimers();
  const log = counter();
  const waiting = log.follow().next();
  let reads = 0;
  const read = () => log.commits.share("key", async () => ++reads);

  expect([await read(), await read()]).toEqual([1, 1]);
  log.commit();
  expect(await read()).toBe(2);
  await vi.advanceTimersByTimeAsync(5_000);
  expect(await read()).toBe(3);
  await waiting;
});
