import type { Change } from "../../src/engine/changes.ts";
import type { Engine } from "../../src/engine/engine.ts";
import type { IndexInfo } from "../../src/engine/index-info.ts";
import { Effect } from "../../src/engine/percolate/standing-query.ts";
import type { Impact, Watch } from "../../src/engine/percolate/watched-index.ts";
import type { Scope } from "../../src/engine/scope.ts";
import { type Audience, Dispatcher } from "./dispatcher.ts";
import { Lane, Waiting } from "./lane.ts";

/** A subscriber that falls further behind reads each change for itself, until it has caught up. */
const STEPS_KEPT = 64;

/** A `documentMatched` subscription. */
export class Alert extends Waiting implements Watch {
  readonly request: Watch["request"];
  readonly scopes: readonly Scope[];
  /** The number of the first step from which it was tested against every change. */
  since = 0;
  /** Whether it has nothing to read up to the last step, whatever its own cursor says. */
  inStep = false;
  /** Where it was when it last fell out of step. */
  resumeAt: string | undefined;

  constructor(request: Watch["request"], scopes: readonly Scope[]) {
    super();
    this.request = request;
    this.scopes = scopes;
  }
}

/** A place in the log, and the alerts that the change just before it may match. */
interface Step {
  number: number;
  cursor: string;
  candidates: Map<Alert, Impact>;
}

/** Where an alert is to read on, and of the change that it finds there, the only documents that can match. */
export interface Lead {
  after: string;
  only?: { change: string; ids: ReadonlySet<string> };
}

/** Lets each alert skip the changes that cannot match it. Each still reads the log for itself, at its own speed. */
export class Alerts implements Audience<Alert> {
  readonly maxTested = Number.POSITIVE_INFINITY;
  readonly #dispatcher: Dispatcher<Alert>;
  readonly #lane = new Lane({ batch: 8, rest: { idle: 0, busy: 0 } });
  readonly #alerts = new Set<Alert>();
  #steps: Step[] = [];
  #stepCount = 0;

  constructor(engine: Engine) {
    this.#dispatcher = new Dispatcher(engine, this);
  }

  /** `wake` is called when there may be something to read, for any change after the promise resolves. */
  add(alert: Alert, index: IndexInfo | undefined, wake: () => void): Promise<void> {
    alert.wake = wake;
    alert.since = this.#stepCount;
    this.#alerts.add(alert);
    return this.#dispatcher.add(alert, index);
  }

  delete(alert: Alert): void {
    this.#alerts.delete(alert);
    this.#dispatcher.delete(alert);
    this.#lane.delete(alert);
    if (this.#alerts.size === 0) this.#steps = [];
  }

  /** For an alert that has read up to `cursor`. Undefined when it has nothing to read until it is woken. */
  leadFor(alert: Alert, cursor: string): Lead | undefined {
    if (alert.inStep) return undefined;
    const after = alert.resumeAt ?? cursor;
    alert.resumeAt = undefined;
    const steps = this.#steps;
    const at = steps.findLastIndex((step) => step.cursor === after);
    if (at < 0 || steps[at].number < alert.since) return { after };
    for (let next = at + 1; next < steps.length; next++) {
      const impact = steps[next].candidates.get(alert);
      if (impact)
        return { after: steps[next - 1].cursor, only: impact.ids && { change: steps[next].cursor, ids: impact.ids } };
    }
    alert.inStep = true;
    return undefined;
  }

  advance(cursor: string, impacts: ReadonlyMap<Alert, Impact>, change?: Change): void {
    if (cursor === this.#steps.at(-1)?.cursor) return;
    const mayMatch = change?.kind === "DOCUMENTS_UPSERTED" ? [...impacts] : [];
    const candidates = new Map(mayMatch.filter(([, { effect }]) => effect >= Effect.TYPO_MATCH));
    for (const alert of candidates.keys()) this.#rouse(alert);
    if (this.#steps.push({ number: ++this.#stepCount, cursor, candidates }) > STEPS_KEPT) this.#steps.shift();
  }

  caughtUp(): void {
    for (const alert of this.#alerts) if (!alert.inStep) this.#lane.add(alert);
  }

  lost(): void {
    for (const alert of this.#alerts) this.#rouse(alert);
    this.#steps = [];
  }

  #rouse(alert: Alert): void {
    if (alert.inStep) alert.resumeAt = this.#steps.at(-1)?.cursor;
    alert.inStep = false;
    this.#lane.add(alert);
  }
}
