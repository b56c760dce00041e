import { setTimeout as sleep } from "node:timers/promises";
import { createRemoteJWKSet, errors, type JWTPayload, type JWTVerifyGetKey, jwtVerify } from "jose";
import type { Caller } from "../../../resolvers/caller.ts";
import { badInput, SiftqlError } from "../../core/errors.ts";
import { isJsonObject } from "../../core/json.ts";
import type { Limits } from "../../core/limits.ts";
import type { GatewayOptions } from "../options.ts";
import { checkScope, scopesOf } from "./scopes.ts";
import { END_OF_TIME, refusalOf } from "./tokens.ts";

/** A token with an unknown key makes us fetch the keys again, but no more often than this. */
const COOLDOWN_MS = 1_000;
/** A key that the provider withdraws is trusted for this long at most. */
const KEYS_MAX_AGE_MS = 300_000;
const LIST_TESTS = new Set(["in", "notIn"]);
const TEXT_TESTS = new Set(["contains", "startsWith"]);

/** Lets the holders of an identity provider's tokens search, within a filter made of their claims. */
export class IdentityProvider {
  readonly #keys: ReturnType<typeof createRemoteJWKSet>;
  readonly #options: GatewayOptions;
  readonly #limits: Limits;

  constructor(jwksUrl: string, options: GatewayOptions) {
    this.#keys = createRemoteJWKSet(new URL(jwksUrl), { cooldownDuration: COOLDOWN_MS, cacheMaxAge: KEYS_MAX_AGE_MS });
    this.#options = options;
    this.#limits = options.engine.limits;
    // A faulty filter fails the start, and not each request.
    const sample = (_claim: string, test: string): unknown => (TEXT_TESTS.has(test) ? "a" : test === "exists" || 1);
    try {
      checkScope({ filter: withClaims(options.jwtFilter, sample) }, this.#limits);
    } catch (error) {
      throw badInput(`The filter for tokens (--jwt-filter) is not valid: ${(error as Error).message}`);
    }
  }

  async verify(token: string): Promise<Caller> {
    const { jwtIssuer: issuer, jwtAudience: audience, jwtFilter } = this.#options;
    try {
      const { payload } = await jwtVerify(token, this.#keyFor, { issuer, audience, requiredClaims: ["exp"] });
      const filter = withClaims(jwtFilter, (name) => claimOf(payload, name));
      return {
        role: "SEARCH",
        scopes: scopesOf(checkScope({ filter }, this.#limits)),
        token: true,
        expiresAt: new Date(Math.min(Number(payload.exp) * 1000, END_OF_TIME)),
      };
    } catch (error) {
      throw refusalOf(error);
    }
  }

  readonly #keyFor: JWTVerifyGetKey = async (header, token) => {
    const hadJustFetched = this.#keys.coolingDown;
    try {
      return await this.#keys(header, token).catch(async (error) => {
        if (!(error instanceof errors.JWKSNoMatchingKey && hadJustFetched)) throw error;
        // The provider may have rotated its keys in that very second.
        await sleep(COOLDOWN_MS);
        return this.#keys(header, token);
      });
    } catch (error) {
      const tokenFaults = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
      if (tokenFaults.some((fault) => error instanceof fault)) throw error;
      const message = `The identity provider's keys could not be fetched: ${(error as Error).message}`;
      throw new SiftqlError("UNAVAILABLE", message);
    }
  };
}

/** A copy of a filter with each value `"$name"` replaced. `"$$"` stands for a dollar sign. */
function withClaims(value: unknown, claim: (name: string, test: string) => unknown, test = ""): unknown {
  if (Array.isArray(value)) return value.flatMap((item) => withClaims(item, claim, test));
  if (isJsonObject(value)) {
    return Object.fromEntries(Object.entries(value).map(([key, part]) => [key, withClaims(part, claim, key)]));
  }
  if (typeof value !== "string" || !value.startsWith("$") || test === "field") return value;
  if (value.startsWith("$$")) return value.slice(1);
  const claimed = claim(value.slice(1), test);
  return LIST_TESTS.has(test) ? [claimed].flat() : claimed;
}

/**
 * A claim's value. An object is refused since it would become part of the filter, and "" since every text starts with
 * it.
 */
function claimOf(payload: JWTPayload, name: string): unknown {
  const steps = Object.hasOwn(payload, name) ? [name] : name.split(".");
  const value = steps.reduce<unknown>(
    (at, step) => (isJsonObject(at) && Object.hasOwn(at, step) ? at[step] : undefined),
    payload,
  );
  if (value === undefined) throw badInput(`it lacks the claim "${name}".`);
  if ([value].flat().every((item) => typeof item !== "object" && item !== "")) return value;
  throw badInput(`its claim "${name}" must be a value that is not empty, or a list of such values.`);
}
