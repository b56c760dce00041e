import { isIP } from "node:net";
import { Redis as Client } from "ioredis";
import { serviceUrl } from "./address.ts";
import { unavailable } from "./failure.ts";

const COMMAND_TIMEOUT_MS = 5_000;
const RECONNECT_MS = 250;
/** What a replica answers. Redis 6 wraps it in other words when a script meets it. */
const DEMOTED = /\b(READONLY|MASTERDOWN)\b/;

/** A connection that fails at once while the server is away, and comes back by itself. */
export class Redis {
  readonly #client: Client;
  #trouble = "there is no connection";
  #serverId: Promise<string> | undefined;

  /** `onDemoted` is called when the server turns out to be a replica. */
  constructor(address: string, ca: string | undefined, onDemoted?: () => void) {
    const url = serviceUrl(address, "--redis", ["redis:", "rediss:"]);
    this.#client = new Client(url.href, {
      tls:
        url.protocol === "rediss:"
          ? { ca, servername: isIP(url.hostname.replace(/[[\]]/g, "")) ? undefined : url.hostname }
          : undefined,
      protocol: 2,
      lazyConnect: true,
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      commandTimeout: COMMAND_TIMEOUT_MS,
      socketTimeout: COMMAND_TIMEOUT_MS * 2,
      retryStrategy: () => RECONNECT_MS,
      // A failover can leave connections open to the old primary, while the address leads to the new one.
      reconnectOnError: ({ message }) => {
        if (!DEMOTED.test(message)) return false;
        this.#trouble = "its address leads to a read-only replica";
        onDemoted?.();
        return true;
      },
    });
    this.#client.on("error", (error: Error) => {
      this.#trouble = error.message;
      // The client listens for one error of a socket, but a TLS socket can emit a second, which would end the process.
      this.#client.stream?.on("error", () => {});
    });
    this.#client.on("close", () => {
      this.#serverId = undefined;
    });
  }

  connect(): Promise<void> {
    return this.run((client) => client.connect());
  }

  async run<T>(commands: (client: Client) => Promise<T>): Promise<T> {
    try {
      return await commands(this.#client);
    } catch (error) {
      // The client's errors carry the command, which may be AUTH, so only the message is kept.
      throw unavailable("Redis", this.#client.status === "ready" ? (error as Error).message : this.#trouble);
    }
  }

  script<T>(source: string, keys: readonly string[], args: readonly (string | number)[]): Promise<T> {
    return this.run((client) => client.eval(source, keys.length, ...keys, ...args) as Promise<T>);
  }

  /** Differs after a restart or a failover, either of which may have dropped the last writes. */
  serverId(): Promise<string> {
    this.#serverId ??= this.run((client) => client.info("server")).then(
      (info) => /run_id:(\w+)/.exec(info)?.[1] ?? "unknown",
      (error) => {
        this.#serverId = undefined;
        throw error;
      },
    );
    return this.#serverId;
  }

  /** Gives the connection over to one channel. `onGap` is called when messages may have been missed. */
  async listen(channel: string, onMessage: () => void, onGap: () => void): Promise<void> {
    this.#client.on("message", onMessage).on("ready", onGap);
    await this.run((client) => client.subscribe(channel));
  }

  reconnect(): void {
    if (this.#client.status === "ready") this.#client.disconnect(true);
  }

  close(): void {
    this.#client.disconnect();
  }
}
