import type { IncomingMessage } from "node:http";
import { setImmediate as nextTurn } from "node:timers/promises";
import type { WebSocket } from "ws";
import { checkJsonShape } from "../http/json-shape.ts";
import { MEGABYTE } from "../options.ts";

const GOING_AWAY = 1001;
const MESSAGE_TOO_BIG = 1009;
const TRY_AGAIN_LATER = 1013;

const PING_MS = 30_000;
/** Time for a close frame to arrive before the connection is cut. */
const LINGER_MS = 1_000;
/** Bytes read but not yet in a message also count frame headers, and the start of the next one. */
const READ_SLACK_BYTES = 128 * 1024;
const CONTROL_HEADER_BYTES = 6;
/** With more than this unsent, the client's further requests wait in its own buffers. */
const MOST_UNSENT_BYTES = MEGABYTE;

/** One WebSocket, with bounds on what it may make us hold in either direction. */
export class Connection {
  readonly request: IncomingMessage;
  /** Whether it was opened at /subgraph. */
  readonly subgraph: boolean;
  authorization: string | undefined;
  /**
   * Raised once the client has shown a key that may write. The `ws` library's own limit is the same for all clients.
   */
  maxMessageBytes: number;
  readonly closed: Promise<{ code: number; reason: string }>;
  readonly #socket: WebSocket;
  readonly #running = new Set<Promise<unknown>>();
  #unparsedBytes = 0;

  constructor(socket: WebSocket, request: IncomingMessage, subgraph: boolean, maxMessageBytes: number) {
    this.subgraph = subgraph;
    this.request = request;
    this.maxMessageBytes = maxMessageBytes;
    this.#socket = socket;
    this.closed = new Promise((resolve) =>
      socket.once("close", (code, reason) => resolve({ code, reason: `${reason}` })),
    );
    // ws closes the socket itself, with the code that fits the client's fault.
    socket.on("error", () => {});
    request.socket.prependListener("data", (chunk: Buffer) => {
      this.#unparsedBytes += chunk.length;
      if (this.#unparsedBytes > this.maxMessageBytes + READ_SLACK_BYTES) this.#refuseSize();
    });
    for (const frame of ["ping", "pong"] as const) {
      socket.on(frame, (data) => {
        this.#unparsedBytes -= CONTROL_HEADER_BYTES + data.length;
      });
    }
    this.#keepAlive();
  }

  onMessage(handle: (text: string) => void): void {
    this.#socket.on("message", (data: Buffer) => {
      this.#unparsedBytes = 0;
      if (data.length > this.maxMessageBytes) this.#refuseSize();
      try {
        checkJsonShape(data);
      } catch (error) {
        this.close(MESSAGE_TOO_BIG, `LIMIT_EXCEEDED: ${(error as Error).message}`);
      }
      if (this.#isOpen()) handle(data.toString());
    });
  }

  /** Resolves once the text has left for the network, so a subscription waits for a slow reader. */
  send(text: string): Promise<void> {
    const socket = this.#socket;
    return new Promise((resolve) => {
      socket.send(text, () => {
        if (socket.isPaused && this.#isOpen() && socket.bufferedAmount <= MOST_UNSENT_BYTES) socket.resume();
        resolve();
      });
      if (socket.bufferedAmount > MOST_UNSENT_BYTES) socket.pause();
    });
  }

  /** `settled` waits for `work`. */
  keepOpenFor<T>(work: () => Promise<T>): Promise<T> {
    const running = work().finally(() => this.#running.delete(running));
    this.#running.add(running);
    return running;
  }

  /** Resolves when the queries and mutations under way have been answered. */
  async settled(): Promise<void> {
    await Promise.allSettled(this.#running);
    await nextTurn();
  }

  /** Closes without completing the subscriptions, so that the client takes them to another server. */
  goAway(): void {
    this.close(GOING_AWAY, "The server is shutting down");
  }

  tryLater(reason: string): void {
    this.close(TRY_AGAIN_LATER, reason);
  }

  close(code?: number, reason?: string): void {
    if (!this.#isOpen()) return;
    this.#socket.close(code, reason);
    setTimeout(() => this.#socket.terminate(), LINGER_MS).unref();
  }

  #refuseSize(): void {
    this.close(MESSAGE_TOO_BIG, `LIMIT_EXCEEDED: a message may have ${this.maxMessageBytes} bytes`);
    if (this.#unparsedBytes > 0) this.#socket.pause();
  }

  #keepAlive(): void {
    let answered = true;
    this.#socket.on("pong", () => {
      answered = true;
    });
    const timer = setInterval(() => {
      if (answered) this.#socket.ping();
      else this.#socket.terminate();
      answered = false;
    }, PING_MS).unref();
    this.#socket.once("close", () => clearInterval(timer));
  }

  #isOpen(): boolean {
    return this.#socket.readyState === this.#socket.OPEN;
  }
}
