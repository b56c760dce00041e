import type { Plugin } from "@envelop/core";
import type { Logger } from "pino";
import type { Role } from "../../resolvers/caller.ts";
import type { Extend } from "../../schema/extension.ts";
import type { JsonObject } from "../core/json.ts";
import { DEFAULT_LIMITS } from "../core/limits.ts";
import type { Engine } from "../engine/engine.ts";
import type { Scope } from "../engine/scope.ts";
import type { Filter } from "../query/filter.ts";

export const MEGABYTE = 1024 * 1024;

/** What the gateway refuses with LIMIT_EXCEEDED or TIMEOUT. The engine has its own for documents and searches. */
export interface RequestLimits {
  /** Of a GraphQL request or WebSocket message, from a caller who may write. */
  maxBodyBytes: number;
  /** The same from any other caller. */
  maxSearchBodyBytes: number;
  maxResponseBytes: number;
  /** In the text of a GraphQL document. Variables do not count. */
  maxTokens: number;
  maxDepth: number;
  /** Fields and fragments in a GraphQL document, counting a fragment wherever it is spread. */
  maxSelections: number;
  maxAliases: number;
  /** In one operation. */
  maxSearches: number;
  /** For all of an operation's fields, searches and highlighting included. Waiting for a write does not count. */
  operationTimeoutMs: number;
  /** Queries that run at once in one process, and likewise mutations. The others wait. */
  maxConcurrent: number;
  /** A query that has waited this long to start gets a 503. A mutation may wait ten times as long. */
  maxQueueMs: number;
}

export const DEFAULT_REQUEST_LIMITS: Readonly<RequestLimits> = {
  maxBodyBytes: 64 * MEGABYTE,
  maxSearchBodyBytes: MEGABYTE,
  maxResponseBytes: 64 * MEGABYTE,
  maxTokens: 50_000,
  maxDepth: 20,
  maxSelections: 5_000,
  maxAliases: 500,
  maxSearches: 50,
  operationTimeoutMs: 5_000,
  maxConcurrent: 32,
  maxQueueMs: 2_000,
};

/** What a request may do, as with a key. */
export interface Grant extends Scope {
  role: Role;
  /** Ends the subscriptions that the request opens. */
  expiresAt?: Date;
}

export interface GatewayOptions extends Partial<RequestLimits> {
  engine: Engine;
  /** Without one the gateway is for development: it answers only this machine, and everyone is an admin. */
  adminKey?: string;
  /** Lets clients without a key search, and do nothing else. */
  publicSearch?: boolean;
  /** Origins whose pages may call the gateway, or `*`. */
  cors?: readonly string[];
  /** Takes a client's address from the last entry of X-Forwarded-For. */
  trustProxy?: boolean;
  /** Requests a second from one client; 0 for no limit. Admins are exempt unless this is given. */
  rateLimit?: number;
  /** Open subscriptions of one client; 0 for no limit. Admins are exempt unless this is given. */
  maxSubscriptions?: number;
  /** Open WebSockets of one client, idle or not; 0 for no limit. Admins are exempt unless this is given. */
  maxSockets?: number;
  /** 0 turns the result cache off. */
  resultCacheBytes?: number;
  resultCacheTtlMs?: number;
  /** A search that takes longer is logged as a warning. */
  slowQueryMs?: number;
  /** How long `close` waits for requests under way before it cuts them off. */
  drainMs?: number;
  /**
   * Yoga and Envelop plugins. Their hooks run for every operation, on every transport. Yoga's own type is not named,
   * since its declarations compile only with `skipLibCheck`.
   */
  // biome-ignore lint/suspicious/noExplicitAny: each plugin has a context of its own
  plugins?: readonly (Plugin<any> | object)[];
  /** Adds types and fields with Pothos, also to typed documents. */
  extend?: Extend;
  /** Asked first, on every transport. Null leaves the request to siftql's keys. It may not read the body. */
  authenticate?: (request: Request) => Grant | null | undefined | Promise<Grant | null | undefined>;
  /** Where an identity provider publishes its keys. Its tokens may then search. Needs the issuer and the audience. */
  jwksUrl?: string;
  jwtIssuer?: string;
  jwtAudience?: string;
  /** Confines the provider's tokens. In it, the value `"$org"` is the claim `org`. */
  jwtFilter?: Filter | JsonObject;
  /** By default, JSON lines on stderr. */
  logger?: Logger;
}

export const DEFAULT_OPTIONS = {
  rateLimit: 20_000,
  maxSubscriptions: 2_000,
  maxSockets: 4_000,
  resultCacheBytes: 32 * MEGABYTE,
  resultCacheTtlMs: 60_000,
  slowQueryMs: 250,
  drainMs: 25_000,
} as const satisfies Partial<GatewayOptions>;

export function requestLimits(options: GatewayOptions): RequestLimits {
  const limits = { ...DEFAULT_REQUEST_LIMITS };
  limits.operationTimeoutMs += Math.max(0, options.engine.limits.searchTimeoutMs - DEFAULT_LIMITS.searchTimeoutMs);
  for (const name of Object.keys(limits) as (keyof RequestLimits)[]) limits[name] = options[name] ?? limits[name];
  return limits;
}
