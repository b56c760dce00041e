import type { Caller } from "../../../resolvers/caller.ts";
import { SiftqlError } from "../../core/errors.ts";
import type { ChangeLog } from "../../engine/engine.ts";
import type { Authenticator } from "./authenticator.ts";
import { isKeyId } from "./secrets.ts";

/** Nothing signals that a key has expired, so that is checked this often. */
const EXPIRY_CHECK_MS = 200;

interface Watch {
  caller: Caller;
  end: (error: SiftqlError) => void;
}

/** Tells those who hold something open when their key is revoked, by any process, or expires. */
export class Revocations {
  readonly #log: Pick<ChangeLog, "onCommit">;
  readonly #authenticator: Authenticator;
  readonly #watches = new Set<Watch>();
  #stop: (() => void) | undefined;

  constructor(log: Pick<ChangeLog, "onCommit">, authenticator: Authenticator) {
    this.#log = log;
    this.#authenticator = authenticator;
  }

  /** Calls `end` if the caller's right ends before the returned function is called. */
  watch(caller: Caller, end: Watch["end"]): () => void {
    if (!caller.expiresAt && !isKeyId(caller.keyId ?? "")) return () => {};
    const watch = { caller, end };
    this.#watches.add(watch);
    this.#stop ??= this.#start();
    void this.#check([watch]);
    return () => {
      this.#watches.delete(watch);
      if (this.#watches.size > 0) return;
      this.#stop?.();
      this.#stop = undefined;
    };
  }

  #start(): () => void {
    const stopListening = this.#log.onCommit(() => this.#checkKeys());
    const timer = setInterval(() => this.#checkExpiry(), EXPIRY_CHECK_MS).unref();
    return () => {
      stopListening();
      clearInterval(timer);
    };
  }

  /** One look-up for each key, however many tokens and subscriptions hang on it. */
  #checkKeys(): void {
    const byKey = new Map<string | undefined, Watch[]>();
    for (const watch of this.#watches) {
      const sharing = byKey.get(watch.caller.keyId);
      if (sharing) sharing.push(watch);
      else byKey.set(watch.caller.keyId, [watch]);
    }
    for (const watches of byKey.values()) void this.#check(watches, { ...watches[0].caller, expiresAt: undefined });
  }

  #checkExpiry(): void {
    const now = new Date();
    for (const watch of this.#watches) {
      if (watch.caller.expiresAt && watch.caller.expiresAt <= now) void this.#check([watch]);
    }
  }

  async #check(watches: readonly Watch[], caller = watches[0].caller): Promise<void> {
    try {
      await this.#authenticator.confirm(caller);
    } catch (error) {
      // An engine that is down has revoked nothing, and each event is confirmed again before it is sent.
      if (!(error instanceof SiftqlError) || error.code !== "UNAUTHENTICATED") return;
      for (const watch of watches) if (this.#watches.has(watch)) watch.end(error);
    }
  }
}
