import type { VNode } from "preact";
import { useMemo, useState } from "preact/hooks";
import { Client } from "../api/client.ts";
import type { Failure } from "../api/failure.ts";
import { Feed } from "../api/feed.ts";
import { SessionContext } from "../api/session.ts";
import { Console } from "./console.tsx";
import { useStored } from "./use-stored.ts";

export function App(): VNode {
  const [key, setKey] = useStored("sessionStorage", "siftql.key");
  const [attempt, setAttempt] = useState(0);
  const [refusals, setRefusals] = useState<Record<number, Failure>>({});
  const session = useMemo(() => {
    const client = new Client(key, (failure) => setRefusals((before) => ({ [attempt]: failure, ...before })));
    return { client, feed: new Feed(client) };
  }, [attempt]);

  function enter(next: string): void {
    setKey(next);
    setAttempt(attempt + 1);
  }

  // Another key starts the page afresh, so that nothing stays on it which only the last key could see.
  return (
    <SessionContext.Provider value={session}>
      <Console key={attempt} hasKey={key !== ""} refusal={refusals[attempt]} onKey={enter} />
    </SessionContext.Provider>
  );
}
