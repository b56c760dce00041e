import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync } from "node:fs";
import { createServer } from "node:https";
import { type AddressInfo, connect, createServer as createTcpServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { installedServices } from "../../scripts/cluster/install.ts";
import { removeCluster } from "../../scripts/cluster/local-cluster.ts";
import { valkey } from "../../scripts/cluster/valkey.ts";
import { Redis } from "../../src/opensearch/services/redis.ts";
import { refusal } from "../support/refusal.ts";
import { hasCluster, idsFound, openTestCluster, startProxy, upsert } from "./services.ts";

const PASSWORD = "s3cret/@,word";
const LONGEST_HELLO = 500;

/** Both services behind TLS and a password. This build of OpenSearch has neither, so a proxy adds them. */
async function guardedServices() {
  const root = mkdtempSync(join(tmpdir(), "siftql-tls-"));
  onTestFinished(() => removeCluster(root));
  const folder = join(root, "valkey");
  const [ca, key] = [join(folder, "certificate.pem"), join(folder, "key.pem")];
  const tls = ["--tls-cert-file", ca, "--tls-key-file", key, "--tls-auth-clients", "no", "--requirepass", PASSWORD];
  const redis = await valkey(folder, (port) => ["--port", "0", "--tls-port", String(port), ...tls]);
  const subject = ["-subj", "/CN=siftql test", "-addext", "subjectAltName=IP:127.0.0.1"];
  const request = [
    "req",
    "-x509",
    "-newkey",
    "rsa:2048",
    "-nodes",
    "-days",
    "1",
    "-keyout",
    key,
    "-out",
    ca,
    ...subject,
  ];
  execFileSync(join(installedServices(), "bin/openssl"), request, { stdio: "ignore" });
  await redis.start();

  const authorization = `Basic ${Buffer.from(`admin:${PASSWORD}`).toString("base64")}`;
  const port = await startProxy(
    async ({ headers, forward }) => (headers.authorization === authorization ? forward() : { status: 401, body: "{}" }),
    (listener) => createServer({ cert: readFileSync(ca), key: readFileSync(key) }, listener),
  );
  return (forOpenSearch: string, forRedis: string) => ({
    ca,
    opensearch: `https://admin:${encodeURIComponent(forOpenSearch)}@127.0.0.1:${port}`,
    redis: redis.url.replace("redis://", `rediss://:${encodeURIComponent(forRedis)}@`),
  });
}

async function expectDiscreetRefusal(opening: Promise<unknown>, expected: unknown): Promise<void> {
  const error = await opening.catch((thrown) => thrown);
  expect(error).toEqual(expected);
  expect(inspect(error, { depth: null, showHidden: true })).not.toMatch(/s3cret|YWRtaW46/);
}

describe.skipIf(!hasCluster)("TLS and credentials", () => {
  test("work for both services, and no refusal gives a password away", async () => {
    const withPasswords = await guardedServices();
    const right = withPasswords(PASSWORD, PASSWORD);
    const engine = await openTestCluster(right);
    await upsert(engine, "lamps", { id: "1" });
    expect(await idsFound(engine, "lamps")).toEqual(["1"]);

    const refused = (options: object, message: RegExp) =>
      expectDiscreetRefusal(openTestCluster(options), refusal("UNAVAILABLE", message));
    await refused(withPasswords("s3cret-wrong", PASSWORD), /OpenSearch.*credentials/);
    await refused(withPasswords(PASSWORD, "s3cret-wrong"), /Redis.*WRONGPASS/);
    await refused({ opensearch: right.opensearch }, /OpenSearch.*certificate/);
    await refused({ redis: right.redis }, /Redis.*certificate/);
  });

  test("a connection to Redis that fails twice in its handshake does not end the process", async () => {
    const { port } = new URL((await guardedServices())(PASSWORD, PASSWORD).redis);
    const uncaught = vi.fn();
    process.on("uncaughtExceptionMonitor", uncaught);
    onTestFinished(() => void process.off("uncaughtExceptionMonitor", uncaught));
    // Redis is cut off once it sends its certificate. The client gets that, which it does not trust, with the alert.
    const relay = createTcpServer(async (client) => {
      const server = client.pipe(connect(Number(port), "127.0.0.1"));
      const held = [];
      for await (const chunk of server) {
        if (chunk.length > LONGEST_HELLO) server.end();
        if (server.writableEnded) held.push(chunk);
        else client.write(chunk);
      }
      client.end(Buffer.concat(held));
    });
    await once(relay.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void relay.close());

    const redis = new Redis(`rediss://127.0.0.1:${(relay.address() as AddressInfo).port}`, undefined);
    await expect(redis.connect()).rejects.toEqual(refusal("UNAVAILABLE", /Redis.*certificate/));
    redis.close();
    expect(uncaught).not.toHaveBeenCalled();
  });
});

test.each([
  { opensearch: "admin:s3cret@localhost:9200", redis: "redis://127.0.0.1" },
  { opensearch: "http://127.0.0.1", redis: "redis://:s3cret%@127.0.0.1" },
])("a malformed address is refused without being repeated", async (addresses) => {
  await expectDiscreetRefusal(
    openTestCluster(addresses),
    refusal("BAD_USER_INPUT", /--(opensearch|redis) needs a URL/),
  );
});
