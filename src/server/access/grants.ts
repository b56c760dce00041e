import type { Caller } from "../../../resolvers/caller.ts";
import type { Limits } from "../../core/limits.ts";
import type { Grant } from "../options.ts";
import { checkScope, scopesOf } from "./scopes.ts";

const ROLES = new Set(["SEARCH", "WRITE", "ADMIN"]);

/** The caller that the user's `authenticate` describes. A fault in it is the server's, so the client gets INTERNAL. */
export function callerOf(grant: Grant, limits: Limits): Caller {
  const { role, indexes, filter, expiresAt, ...rest } = grant;
  try {
    if (!ROLES.has(role)) throw new Error("`role` must be SEARCH, WRITE or ADMIN.");
    // A misspelt `filter` would otherwise grant everything.
    const [unknown] = Object.keys(rest);
    if (unknown !== undefined) throw new Error(`"${unknown}" is none of role, indexes, filter and expiresAt.`);
    if (expiresAt !== undefined && !(expiresAt instanceof Date && Number.isFinite(expiresAt.getTime()))) {
      throw new Error("`expiresAt` must be a Date.");
    }
    return { role, scopes: scopesOf(checkScope({ indexes, filter }, limits)), expiresAt };
  } catch (error) {
    throw new Error(`authenticate() gave a faulty answer: ${(error as Error).message}`);
  }
}
