import { pino } from "pino";
import { expect, onTestFinished, test } from "vitest";
import { sendWebhooks } from "../../src/server/webhooks/webhooks.ts";
import { application, eventually, feedAlone, following } from "../support/application.ts";
import { startReceiver } from "../support/receiver.ts";
import { hasCluster, openTestCluster } from "./services.ts";

test.skipIf(!hasCluster)(
  "a cluster follows a table, and sends each change to a webhook once",
  async () => {
    const engine = await openTestCluster();
    const { url, received } = await startReceiver();
    const stopping = new AbortController();
    const { ended } = await sendWebhooks({ engine, urls: [url], logger: pino({ level: "silent" }) }, stopping.signal);
    onTestFinished(async () => {
      stopping.abort();
      await ended;
    });

    const db = application("CREATE TABLE t (k TEXT PRIMARY KEY, v UNIQUE); INSERT INTO t VALUES ('a', 1), ('b', 2)");
    const { holds } = await following(engine, db, { compareEveryMs: 50 });
    db.exec("REPLACE INTO t VALUES ('c', 1)");
    await holds({ b: { k: "b", v: 2 }, c: { k: "c", v: 1 } });
    await eventually(() => {
      expect(received.flatMap(({ message }) => message.data.ids).sort()).toEqual(["a", "a", "b", "c"]);
    });
    db.exec("ALTER TABLE t RENAME COLUMN k TO code");
    await holds({ b: { code: "b", v: 2 }, c: { code: "c", v: 1 } });
  },
  300_000,
);

test.skipIf(!hasCluster)(
  "an included row that moves or goes leaves the document that held it",
  async () => {
    const engine = await openTestCluster();
    const db = application(`CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2);
      CREATE TABLE u (id INTEGER PRIMARY KEY, t_id REFERENCES t); INSERT INTO u VALUES (7, 1)`);
    const { holds } = await following(engine, db, { include: ["u"] });
    feedAlone(engine);
    db.exec("UPDATE u SET t_id = 2");
    await holds({ 1: { id: 1, u: [] }, 2: { id: 2, u: [{ id: 7, t_id: 2 }] } });
    db.exec("DELETE FROM u");
    await holds({ 1: { id: 1, u: [] }, 2: { id: 2, u: [] } });
  },
  300_000,
);
