import type { Change } from "../../src/engine/changes.ts";
import type { Engine } from "../../src/engine/engine.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { Effect } from "../../src/engine/percolate/standing-query.ts";
import type { Impact, Watch } from "../../src/engine/percolate/watched-index.ts";
import type { Scope } from "../../src/engine/scope.ts";
import { Dispatcher, type Subscribers } from "./dispatcher.ts";
import { Lane, Wakeable } from "./lane.ts";

/** A subscriber that falls further behind reads each change for itself, until it has caught up. */
const CHECKPOINTS_KEPT = 64;

/** A `documentMatched` subscription. */
export class Alert extends Wakeable implements Watch {
  readonly request: Watch["request"];
  readonly scopes: readonly Scope[];
  /** The number of the first checkpoint after which every change was tested against this alert. */
  since = 0;
  /** Whether no change up to the last checkpoint can match it. Its own cursor may be older. */
  isCaughtUp = false;
  /** The last checkpoint at which it was caught up. It reads on from there. */
  resumeAt: string | undefined;

  constructor(request: Watch["request"], scopes: readonly Scope[]) {
    super();
    this.request = request;
    this.scopes = scopes;
  }
}

/** A position in the change log, with the alerts that the change just before it may match. */
interface Checkpoint {
  number: number;
  cursor: string;
  candidates: Map<Alert, Impact>;
}

/** The cursor from which an alert reads next. `only` lists the documents of the next change that can match. */
export interface NextRead {
  after: string;
  only?: { change: string; ids: ReadonlySet<string> };
}

/** Lets each alert skip the changes that cannot match it. Each still reads the log for itself, at its own speed. */
export class Alerts implements Subscribers<Alert> {
  readonly maxTested = Number.POSITIVE_INFINITY;
  readonly #dispatcher: Dispatcher<Alert>;
  readonly #lane = new Lane({ batch: 8, rest: { idle: 0, busy: 0 } });
  readonly #alerts = new Set<Alert>();
  #checkpoints: Checkpoint[] = [];
  #checkpointCount = 0;

  constructor(engine: Engine) {
    this.#dispatcher = new Dispatcher(engine, this);
  }

  /** `wake` is called when there may be something to read, for any change after the promise resolves. */
  add(alert: Alert, index: IndexInfo | undefined, wake: () => void): Promise<void> {
    alert.wake = wake;
    alert.since = this.#checkpointCount;
    this.#alerts.add(alert);
    return this.#dispatcher.add(alert, index);
  }

  delete(alert: Alert): void {
    this.#alerts.delete(alert);
    this.#dispatcher.delete(alert);
    this.#lane.delete(alert);
    if (this.#alerts.size === 0) this.#checkpoints = [];
  }

  /** Where an alert that has read up to `cursor` reads next. Undefined if it has nothing to read until it is woken. */
  nextRead(alert: Alert, cursor: string): NextRead | undefined {
    if (alert.isCaughtUp) return undefined;
    const after = alert.resumeAt ?? cursor;
    alert.resumeAt = undefined;
    const checkpoints = this.#checkpoints;
    const at = checkpoints.findLastIndex((checkpoint) => checkpoint.cursor === after);
    if (at < 0 || checkpoints[at].number < alert.since) return { after };
    for (let next = at + 1; next < checkpoints.length; next++) {
      const impact = checkpoints[next].candidates.get(alert);
      if (impact)
        return {
          after: checkpoints[next - 1].cursor,
          only: impact.ids && { change: checkpoints[next].cursor, ids: impact.ids },
        };
    }
    alert.isCaughtUp = true;
    return undefined;
  }

  advance(cursor: string, impacts: ReadonlyMap<Alert, Impact>, change?: Change): void {
    if (cursor === this.#checkpoints.at(-1)?.cursor) return;
    const mayMatch = change?.kind === "DOCUMENTS_UPSERTED" ? [...impacts] : [];
    const candidates = new Map(mayMatch.filter(([, { effect }]) => effect >= Effect.TYPO_MATCH));
    for (const alert of candidates.keys()) this.#enqueue(alert);
    if (this.#checkpoints.push({ number: ++this.#checkpointCount, cursor, candidates }) > CHECKPOINTS_KEPT)
      this.#checkpoints.shift();
  }

  caughtUp(): void {
    for (const alert of this.#alerts) if (!alert.isCaughtUp) this.#lane.add(alert);
  }

  lost(): void {
    for (const alert of this.#alerts) this.#enqueue(alert);
    this.#checkpoints = [];
  }

  #enqueue(alert: Alert): void {
    if (alert.isCaughtUp) alert.resumeAt = this.#checkpoints.at(-1)?.cursor;
    alert.isCaughtUp = false;
    this.#lane.add(alert);
  }
}
