import type { KeyObject } from "node:crypto";
import { decodeProtectedHeader, errors, jwtVerify, SignJWT } from "jose";
import type { Caller } from "../../../resolvers/caller.ts";
import type { TokenInput } from "../../../resolvers/services.ts";
import { badInput, SiftqlError } from "../../core/errors.ts";
import type { Limits } from "../../core/limits.ts";
import { checkScope, scopesOf } from "./scopes.ts";

const ALGORITHM = "EdDSA";
/** Any other claim is refused: a misspelt `filter` would otherwise grant all that the key has. */
const CLAIMS = new Set(["indexes", "filter", "role", "exp", "nbf", "iat", "iss", "sub", "aud", "jti"]);
/** The latest time that a Date can hold. */
export const END_OF_TIME = 8.64e15;

export function signToken(keyId: string, signingKey: KeyObject, input: TokenInput, limits: Limits): Promise<string> {
  return new SignJWT({ ...checkScope(input, limits) })
    .setProtectedHeader({ alg: ALGORITHM, typ: "JWT", kid: keyId })
    .setExpirationTime(input.expiresAt.getTime() / 1000)
    .sign(signingKey);
}

/** The key that a token claims to be signed with: empty when it names none, and undefined when it is no token. */
export function signerOf(token: string): string | undefined {
  try {
    const { kid } = decodeProtectedHeader(token);
    return typeof kid === "string" ? kid : "";
  } catch {
    return undefined;
  }
}

/** The holder of a token that `signer` signed: confined to the signer's scopes and lifetime as well as its own. */
export async function verifyToken(
  token: string,
  publicKey: KeyObject,
  signer: Caller,
  limits: Limits,
): Promise<Caller> {
  try {
    const { payload } = await jwtVerify(token, publicKey, { algorithms: [ALGORITHM], requiredClaims: ["exp"] });
    const unknown = Object.keys(payload).find((claim) => !CLAIMS.has(claim));
    if (unknown !== undefined) throw badInput(`it has the unknown claim "${unknown}".`);
    const { indexes, filter, role = "SEARCH", exp = 0 } = payload;
    if (role !== "SEARCH" && role !== "WRITE") throw badInput("its role must be SEARCH or WRITE.");
    if (role === "WRITE" && signer.role === "SEARCH") throw badInput("its key may not write.");
    return {
      role,
      scopes: [...signer.scopes, ...scopesOf(checkScope({ indexes, filter }, limits))],
      keyId: signer.keyId,
      token: true,
      expiresAt: new Date(Math.min(exp * 1000, signer.expiresAt?.getTime() ?? END_OF_TIME)),
    };
  } catch (error) {
    throw refusalOf(error);
  }
}

/** What to throw for a failure in checking a token. */
export function refusalOf(error: unknown): unknown {
  if (error instanceof errors.JWTExpired) return new SiftqlError("UNAUTHENTICATED", "The token has expired.");
  const isTokensFault =
    error instanceof errors.JOSEError || (error instanceof SiftqlError && error.code !== "UNAVAILABLE");
  return isTokensFault ? new SiftqlError("UNAUTHENTICATED", `The token is not valid: ${error.message}`) : error;
}
