import type { Engine } from "../src/engine/engine.ts";
import type { FollowedTable } from "../src/engine/index-info.ts";
import type { Filter } from "../src/query/filter.ts";
import { QueryLog } from "./analytics.ts";
import type { Caller, Role } from "./caller.ts";
import { Alerts } from "./live/alerts.ts";
import { Commits } from "./live/commits.ts";
import { LiveSearches } from "./live/live-searches.ts";

const DEFAULT_MAX_SEARCHES = 50;

export interface KeyInput {
  name: string;
  role: Role;
  indexes?: readonly string[];
  /** As it was sent, null tests included, which the service must refuse. */
  filter?: Filter;
  expiresAt?: Date;
}

export interface Key extends KeyInput {
  id: string;
}

export interface CreatedKey {
  key: Key;
  secret: string;
}

export interface TokenInput extends Pick<KeyInput, "indexes" | "filter"> {
  expiresAt: Date;
}

/** The schema has already checked that the caller may ask. */
export interface KeyService {
  list(): Promise<readonly Key[]>;
  create(input: KeyInput): Promise<CreatedKey>;
  revoke(id: string): Promise<boolean>;
  createToken(caller: Caller, input: TokenInput): Promise<string>;
}

export interface ServicesOptions {
  engine: Engine;
  keys: KeyService;
  followedTables: () => Promise<FollowedTable[]>;
  /** In one operation. */
  maxSearches?: number;
  /** Told of failures in the background, which no request is there to receive. */
  onError?: (error: Error) => void;
}

/** What lives as long as the gateway. */
export interface Services {
  readonly engine: Engine;
  readonly keys: KeyService;
  readonly followedTables: () => Promise<FollowedTable[]>;
  readonly maxSearches: number;
  readonly queryLog: QueryLog;
  /** Wakes the readers of the change log at every commit. */
  readonly commits: Commits;
  readonly liveSearches: LiveSearches;
  readonly alerts: Alerts;
  /** Ends every subscription and saves the analytics. Call it before closing the engine. */
  close(): Promise<void>;
}

export function createServices(options: ServicesOptions): Services {
  const { engine, keys, followedTables, maxSearches = DEFAULT_MAX_SEARCHES, onError } = options;
  const queryLog = new QueryLog(engine, onError);
  const commits = new Commits(engine);
  return {
    engine,
    keys,
    followedTables,
    maxSearches,
    queryLog,
    commits,
    liveSearches: new LiveSearches(engine),
    alerts: new Alerts(engine),
    async close() {
      commits.close();
      await queryLog.flush();
    },
  };
}
