import { setImmediate as nextTurn } from "node:timers/promises";
import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
  getNamedType,
  isLeafType,
  isObjectType,
  type ResponsePath,
  TypeNameMetaFieldDef,
} from "graphql";
import { RawJson } from "../../../resolvers/raw-json.ts";
import { SiftqlError } from "../../core/errors.ts";
import { limitExceeded } from "../failures.ts";
import type { RequestLimits } from "../options.ts";
import { abandoned } from "../overload.ts";

export type MeterLimits = Pick<RequestLimits, "maxResponseBytes" | "operationTimeoutMs">;

/** Where a context holds the meter of the execution under way. */
export const METER = Symbol("meter");
export interface Metered {
  [METER]?: Meter;
}

/** An operation that has had the thread for this long lets other requests in. */
const TURN_MS = 50;
/** The quotes, colon and comma around a key. */
const PUNCTUATION = 4;
const NUMBER_LENGTH = 5;

/** Holds one execution to its limits of time and size, field by field. */
export class Meter {
  /** The limit that was passed. No resolver is called after it. */
  stopped: SiftqlError | undefined;
  readonly #limits: MeterLimits;
  readonly #onStop: (reason: SiftqlError) => void;
  readonly #isAbandoned: (() => boolean) | undefined;
  #size = 0;
  #deadline = 0;
  #turnEnds = 0;
  #pause: Promise<void> | undefined;
  /** The object whose field last gave a promise. */
  #batching: ResponsePath | undefined;
  /** graphql-js makes `variableValues` anew for each execution, so they tell one from another. */
  #execution: object | undefined;
  /** A subscription's earlier events that were stopped. Their late fields come here, since they share its context. */
  #dropped: WeakSet<object> | undefined;

  constructor(limits: MeterLimits, onStop: (reason: SiftqlError) => void, isAbandoned?: () => boolean) {
    this.#limits = limits;
    this.#onStop = onStop;
    this.#isAbandoned = isAbandoned;
  }

  /** The meter of a subscription's next event. */
  next(onStop: (reason: SiftqlError) => void): Meter {
    const next = new Meter(this.#limits, onStop);
    next.#dropped = this.#dropped;
    if (this.stopped && this.#execution) next.#dropped = (this.#dropped ?? new WeakSet()).add(this.#execution);
    return next;
  }

  /** Counts a field. When it may not be resolved now, gives what it must wait for before it asks again. */
  enter({ path, operation, variableValues }: GraphQLResolveInfo): Promise<void> | undefined {
    if (this.#dropped?.has(variableValues)) return never();
    this.#execution = variableValues;
    // Waiting for a write does not count, so each field of a mutation starts the clock again.
    if (!path.prev && operation.operation === "mutation") this.#deadline = 0;
    // The fields of one search must reach its loader in one turn.
    else if (path.prev === undefined || path.prev !== this.#batching) this.#checkClock();
    if (this.#pause) return this.#pause;
    this.spend(String(path.key).length + PUNCTUATION);
    return this.stopped && never();
  }

  waitsAt({ path }: GraphQLResolveInfo): void {
    this.#batching = path.prev;
  }

  spend(characters: number): void {
    this.#size += characters;
    const limit = this.#limits.maxResponseBytes;
    if (this.#size <= limit || this.stopped) return;
    this.#stop(limitExceeded(`The response would pass ${limit} bytes. Ask for fewer hits or fields.`, limit));
  }

  timeOut(): void {
    const limit = this.#limits.operationTimeoutMs;
    this.#stop(new SiftqlError("TIMEOUT", `The operation took more than ${limit} ms. Ask for less at a time.`));
  }

  /** The clock starts at the first look. */
  #checkClock(): void {
    if (this.stopped) return;
    const now = Date.now();
    this.#deadline ||= now + this.#limits.operationTimeoutMs;
    this.#turnEnds ||= now + TURN_MS;
    if (now > this.#deadline) this.timeOut();
    else if (now > this.#turnEnds) this.#pause ??= this.#awaitTurn();
  }

  async #awaitTurn(): Promise<void> {
    await nextTurn();
    this.#pause = undefined;
    this.#turnEnds = 0;
    if (this.#isAbandoned?.()) this.#stop(abandoned());
  }

  #stop(reason: SiftqlError): void {
    this.stopped ??= reason;
    this.#onStop(this.stopped);
  }
}

/** Drops the rest of an execution, at no cost in errors. */
function never(): Promise<void> {
  return new Promise(() => {});
}

/** Schemas, their fields, and the resolvers that a plugin may copy into a schema of its own. */
const alreadyMetered = new WeakSet<object>();

/**
 * Makes each field of a schema report to its context's meter. Introspection's fields are shared by every schema in
 * the process, and behave as before in a context that has none.
 */
export function meterFields(schema: GraphQLSchema): void {
  if (alreadyMetered.has(schema)) return;
  alreadyMetered.add(schema);
  for (const type of Object.values(schema.getTypeMap())) {
    if (isObjectType(type)) Object.values(type.getFields()).forEach(meterField);
  }
  meterField(TypeNameMetaFieldDef);
}

function meterField(field: GraphQLField<unknown, unknown>): void {
  const { resolve = defaultFieldResolver } = field;
  if (alreadyMetered.has(field) || alreadyMetered.has(resolve)) return;
  const isLeaf = isLeafType(getNamedType(field.type));
  const complete = (value: unknown, meter: Meter): unknown => {
    if (isLeaf) meter.spend(sizeOf(value));
    return Array.isArray(value) && (!isLeaf || value.some(isPromise)) ? value.map(promised) : value;
  };
  const metered: GraphQLFieldResolver<unknown, unknown> = (source, args, context, info) => {
    const meter = (context as Metered | undefined)?.[METER];
    const wait = meter?.enter(info);
    if (wait) return wait.then(() => metered(source, args, context, info));
    const value = resolve(source, args, context, info);
    if (!meter) return value;
    if (!isPromise(value)) return complete(value, meter);
    meter.waitsAt(info);
    return value.then((late) => complete(late, meter));
  };
  field.resolve = metered;
  alreadyMetered.add(field).add(metered);
}

/**
 * When an item of a list fails at once, graphql-js 16 stops listening to the items before it, and Node ends the
 * process if one of those fails later. An item that is a promise cannot fail at once.
 */
function promised(item: unknown): Promise<unknown> {
  return Promise.resolve(Array.isArray(item) ? item.map(promised) : item);
}

function isPromise(value: unknown): value is Promise<unknown> {
  return value instanceof Promise;
}

/** About the length of a value as JSON. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.length + 2;
  if (typeof value !== "object" || value === null) return NUMBER_LENGTH;
  if (value instanceof RawJson) return value.text.length;
  let size = 2;
  if (Array.isArray(value)) for (const item of value) size += sizeOf(item) + 1;
  else for (const key in value) size += key.length + PUNCTUATION + sizeOf(value[key as keyof object]);
  return size;
}
