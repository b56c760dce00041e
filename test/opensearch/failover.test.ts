import { once } from "node:events";
import { connect, createServer, type Socket } from "node:net";
import { Redis } from "ioredis";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { freePorts, kill, LOOPBACK } from "../../scripts/cluster/service.ts";
import { valkey } from "../../scripts/cluster/valkey.ts";
import { temporaryPath } from "../support/engine.ts";
import { refusal } from "../support/refusal.ts";
import { hasCluster, idsFound, openTestCluster, PATIENTLY, upsert } from "./services.ts";

async function startRedis() {
  const service = await valkey(temporaryPath("valkey"));
  onTestFinished(() => kill(service.folder));
  await service.start();
  const client = new Redis(service.url, { protocol: 2 });
  onTestFinished(() => client.disconnect());
  return { port: Number(new URL(service.url).port), client };
}

/** Stands for a name that is moved to another server: connections that are open stay where they are. */
async function startAddress(portNow: () => number): Promise<string> {
  const [port] = await freePorts(1);
  const server = createServer((socket: Socket) => {
    const upstream = connect(portNow(), LOOPBACK);
    socket.on("error", () => upstream.destroy()).pipe(upstream);
    upstream.on("error", () => socket.destroy()).pipe(socket);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  onTestFinished(() => void server.close());
  return `redis://${LOOPBACK}:${port}`;
}

describe.skipIf(!hasCluster)("after a failover of Redis that keeps connections open", () => {
  test("the gateway is not ready until the address leads to the new primary, and then moves there", async () => {
    const [demoted, promoted] = [await startRedis(), await startRedis()];
    let primary = demoted;
    const engine = await openTestCluster({ redis: await startAddress(() => primary.port) });
    await upsert(engine, "lamps", { id: "before" });

    await demoted.client.replicaof(LOOPBACK, promoted.port);
    await expect(engine.ping()).rejects.toEqual(refusal("UNAVAILABLE", /read.only replica/));
    await expect(upsert(engine, "lamps", { id: "between" })).rejects.toEqual(refusal("UNAVAILABLE"));

    primary = promoted;
    await vi.waitFor(() => engine.ping(), PATIENTLY);
    await upsert(engine, "lamps", { id: "after" });
    expect(await idsFound(engine, "lamps")).toEqual(["before", "after"]);
    await expect.poll(() => promoted.client.pubsub("CHANNELS", "*:commits")).toHaveLength(1);
  });
});
