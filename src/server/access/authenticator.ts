import { createPublicKey, type KeyObject } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { LRUCache } from "lru-cache";
import type { Caller } from "../../../resolvers/caller.ts";
import type { Key, TokenInput } from "../../../resolvers/services.ts";
import { SiftqlError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { fetchRequestOf, originalOf } from "../http/fetch-request.ts";
import { type GatewayOptions, MEGABYTE } from "../options.ts";
import { callerOf } from "./grants.ts";
import { IdentityProvider } from "./identity-provider.ts";
import type { KeyStore } from "./key-store.ts";
import { scopesOf } from "./scopes.ts";
import { deriveSigningKey, hashOf, importPublicKey, isKeyId, sameHash, signingKeyOf } from "./secrets.ts";
import { signerOf, signToken, verifyToken } from "./tokens.ts";

export const ADMIN: Caller = { role: "ADMIN", scopes: [], keyId: "admin" };
const PUBLIC: Caller = { role: "SEARCH", scopes: [] };

/** Finds who is asking: by the user's own function, or by a key, a key's token or an identity provider's. */
export class Authenticator {
  readonly #keys: KeyStore;
  readonly #limits: Limits;
  readonly #adminKey: string;
  readonly #adminHash: string | undefined;
  readonly #keyless: Caller | undefined;
  readonly #own: GatewayOptions["authenticate"];
  readonly #provider: IdentityProvider | undefined;
  /** By the hash of what was shown. A hit saves checking a signature, never checking that the key still holds. */
  readonly #verified = new LRUCache<string, Caller>({ max: 20_000, maxSize: 8 * MEGABYTE });
  readonly #secrets = new WeakMap<Caller, string>();
  #adminSigningKey: Promise<KeyObject> | undefined;

  constructor(keys: KeyStore, options: GatewayOptions) {
    const { engine, adminKey = "", publicSearch, authenticate, jwksUrl } = options;
    this.#own = authenticate;
    this.#provider = jwksUrl ? new IdentityProvider(jwksUrl, options) : undefined;
    this.#keys = keys;
    this.#limits = engine.limits;
    this.#adminKey = adminKey;
    this.#adminHash = adminKey ? hashOf(adminKey) : undefined;
    if (publicSearch) this.#keyless = PUBLIC;
    else if (!adminKey) this.#keyless = ADMIN;
  }

  async authenticate(request: IncomingMessage, authorization: string | undefined): Promise<Caller> {
    const own = this.#own;
    const grant = own && (await own(originalOf(request) ?? fetchRequestOf(request, { headers: { authorization } })));
    if (grant !== null && grant !== undefined) {
      const caller = callerOf(grant, this.#limits);
      await this.confirm(caller);
      return caller;
    }

    const shown = authorization?.replace(/^Bearer(?: +|$)/i, "");
    if (!shown) {
      if (this.#keyless) return this.#keyless;
      throw unauthenticated("This server needs a key. Send it as `Authorization: Bearer KEY`.");
    }
    const hash = hashOf(shown);
    if (this.#adminHash && sameHash(hash, this.#adminHash)) return ADMIN;

    let caller = this.#verified.get(hash);
    if (!caller) {
      const signer = signerOf(shown);
      // Not remembered, or a token would outlive a key that the provider withdraws.
      if (this.#provider && signer !== undefined && signer !== ADMIN.keyId && !isKeyId(signer)) {
        return this.#provider.verify(shown);
      }
      caller = signer === undefined ? await this.#bySecret(shown, hash) : await this.#byToken(shown, signer);
      this.#verified.set(hash, caller, { size: shown.length });
    }
    await this.confirm(caller);
    return caller;
  }

  /** Throws once the caller's key is revoked, or the key or token has expired. */
  async confirm({ keyId, token, expiresAt }: Caller): Promise<void> {
    if (expiresAt && expiresAt.getTime() <= Date.now()) {
      throw unauthenticated(`The ${token ? "token" : "key"} has expired.`);
    }
    if (keyId && isKeyId(keyId) && !(await this.#keys.find(keyId))) throw unknownKey();
  }

  async createToken(caller: Caller, input: TokenInput): Promise<string> {
    const secret = this.#secrets.get(caller);
    if (!caller.keyId || (caller !== ADMIN && !secret)) {
      throw new SiftqlError("FORBIDDEN", "Only a key can sign a token.");
    }
    return signToken(caller.keyId, secret ? signingKeyOf(secret) : await this.#adminSigner(), input, this.#limits);
  }

  async #bySecret(secret: string, hash: string): Promise<Caller> {
    const stored = await this.#keys.find(secret.split(".")[0]);
    if (!stored || !sameHash(hash, stored.hash)) throw unknownKey();
    const caller = holderOf(stored.key);
    this.#secrets.set(caller, secret);
    return caller;
  }

  async #byToken(token: string, keyId: string): Promise<Caller> {
    if (keyId === ADMIN.keyId)
      return verifyToken(token, createPublicKey(await this.#adminSigner()), ADMIN, this.#limits);
    const stored = await this.#keys.find(keyId);
    if (!stored) throw unknownKey();
    return verifyToken(token, importPublicKey(stored.publicKey), holderOf(stored.key), this.#limits);
  }

  #adminSigner(): Promise<KeyObject> {
    this.#adminSigningKey ??= deriveSigningKey(this.#adminKey);
    return this.#adminSigningKey;
  }
}

function holderOf(key: Key): Caller {
  return { role: key.role, scopes: scopesOf(key), keyId: key.id, expiresAt: key.expiresAt };
}

function unauthenticated(message: string): SiftqlError {
  return new SiftqlError("UNAUTHENTICATED", message);
}

function unknownKey(): SiftqlError {
  return unauthenticated("The key is wrong, or has been revoked.");
}
