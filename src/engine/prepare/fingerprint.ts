import { createHash } from "node:crypto";
import { isJsonObject } from "../../core/json.ts";

/** A hash of `parts`, worked out on first use. Neither the order of keys nor a null or absent value changes it. */
export function lazyFingerprint(parts: readonly unknown[]): () => string {
  let fingerprint: string | undefined;
  return () => {
    fingerprint ??= createHash("sha256").update(canonical(parts)).digest("base64url").slice(0, 12);
    return fingerprint;
  };
}

function canonical(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isJsonObject(value)) return typeof value === "string" ? JSON.stringify(value) : String(value ?? "");
  // A cursor outlasts a change in which related documents pass a test.
  if (typeof value.via === "string") return value.via;
  let text = "{";
  for (const key of Object.keys(value).sort()) {
    if ((value[key] ?? null) !== null) text += `${key}:${canonical(value[key])},`;
  }
  return `${text}}`;
}
