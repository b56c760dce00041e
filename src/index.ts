import { type Gateway, createGateway as gateway } from "./server/gateway.ts";
import type { GatewayOptions, Grant } from "./server/options.ts";

export { type ErrorCode, SiftqlError } from "./core/errors.ts";
export type { Json, JsonObject } from "./core/json.ts";
export type { Change } from "./engine/changes.ts";
export type { Engine } from "./engine/engine.ts";
export type { IndexInfo } from "./engine/index-info.ts";
export type { Scope } from "./engine/scope.ts";
export type { Candidate, SearchRequest } from "./engine/search-request.ts";
export type { Hit, SearchResult, StoredDocument } from "./engine/search-result.ts";
export type { IndexSettingsInput } from "./engine/settings.ts";
export type { Write, WriteResult } from "./engine/writes.ts";
export type { Filter, Sort } from "./query/filter.ts";
export { openEngine, type SqliteEngine } from "./sqlite/open.ts";
export type { EngineOptions } from "./sqlite/options.ts";
export type { TextPlugins } from "./text/plugins.ts";
export type { Gateway, GatewayOptions, Grant };

/** GraphQL and the HTTP routes over an engine, to mount in a server of your own. */
export const createGateway: (options: GatewayOptions) => Gateway = gateway;
