import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { CloseCode, handleProtocols, type Server } from "graphql-ws";
import { type WebSocket, WebSocketServer } from "ws";
import type { Origins } from "../access/origins.ts";
import { JSON_TYPE } from "../http/send.ts";
import { HttpError, statusOf } from "../http/status.ts";
import type { RequestLimits } from "../options.ts";
import { Connection } from "./connection.ts";
import { type ProtocolParts, socketProtocol } from "./socket-protocol.ts";

export interface SocketsParts extends ProtocolParts {
  origins: Origins;
  limits: RequestLimits;
}

/** GraphQL over WebSocket: from the upgrade request to the close. */
export class Sockets {
  readonly #parts: SocketsParts;
  readonly #server: WebSocketServer;
  readonly #protocol: Server<Connection>;
  readonly #connections = new Set<Connection>();

  constructor(parts: SocketsParts) {
    this.#parts = parts;
    this.#protocol = socketProtocol(parts);
    const maxPayload = parts.limits.maxBodyBytes;
    this.#server = new WebSocketServer({ noServer: true, clientTracking: false, handleProtocols, maxPayload });
  }

  get size(): number {
    return this.#connections.size;
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer, subgraph: boolean): void {
    try {
      this.#parts.origins.admitStrictly(request);
      this.#parts.closing.throwIfAborted();
    } catch (error) {
      this.#refuse(socket, error);
      return;
    }
    this.#server.handleUpgrade(request, socket, head, (opened) => void this.#serve(opened, request, subgraph));
  }

  refusePath(socket: Duplex, path: string): void {
    this.#refuse(socket, new HttpError(404, "BAD_USER_INPUT", `WebSockets are served at ${path}.`));
  }

  #refuse(socket: Duplex, thrown: unknown): void {
    const error = this.#parts.failures.present(thrown);
    const { status } = statusOf(thrown, error);
    const body = JSON.stringify({ errors: [error] });
    const head = [
      `HTTP/1.1 ${status} ${STATUS_CODES[status]}`,
      "connection: close",
      `content-type: ${JSON_TYPE}`,
      `content-length: ${Buffer.byteLength(body)}`,
    ];
    socket.end(`${head.join("\r\n")}\r\n\r\n${body}`, () => socket.destroy());
  }

  /** Closes each socket once its queries and mutations are answered, and resolves when none is left. */
  async drain(): Promise<void> {
    for (const connection of this.#connections) void connection.settled().then(() => connection.goAway());
    await Promise.all([...this.#connections].map(({ closed }) => closed));
  }

  abort(): void {
    for (const connection of this.#connections) connection.goAway();
  }

  async #serve(socket: WebSocket, request: IncomingMessage, subgraph: boolean): Promise<void> {
    const { gate, failures } = this.#parts;
    const connection = new Connection(socket, request, subgraph, gate.maxBodyBytes(undefined));
    const crash = (error: unknown): void => {
      failures.present(error);
      connection.close(CloseCode.InternalServerError, "INTERNAL");
    };
    this.#connections.add(connection);
    const onClosed = this.#protocol.opened(
      {
        protocol: socket.protocol,
        send: (text) => connection.send(text),
        close: (code, reason) => connection.close(code, reason),
        onMessage: (handle) => connection.onMessage((text) => handle(text).catch(crash)),
      },
      connection,
    );
    const { code, reason } = await connection.closed;
    this.#connections.delete(connection);
    await onClosed(code, reason).catch(crash);
  }
}
