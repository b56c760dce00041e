import type { ServerResponse } from "node:http";
import { type Attributes, context, propagation, type Span, SpanKind, SpanStatusCode, trace } from "@opentelemetry/api";
import type { ExecutionResult, OperationDefinitionNode } from "graphql";
import type { Engine } from "../../engine/engine.ts";
import { wrapMethods } from "./engine-proxy.ts";

/*
 * Spans go to whichever OpenTelemetry SDK the program has registered, and cost next to nothing without one. They hold
 * no query text, filter or variable: those are people's data.
 */

const TRACER = "siftql";

/** The engine's methods that get a span: those that a request waits for. */
const TRACED_METHODS = new Set<string | symbol>([
  "search",
  "suggest",
  "moreLike",
  "getDocuments",
  "write",
  "importDocuments",
] satisfies (keyof Engine)[]);

/** Continues the caller's trace, from the program's own span if there is one, or else from the request's headers. */
export function traceRequest(
  response: ServerResponse,
  route: string | undefined,
  path: string,
  answer: () => void,
): void {
  if (route === undefined) {
    answer();
    return;
  }
  const { method, headers } = response.req;
  const parent = trace.getActiveSpan() ? context.active() : propagation.extract(context.active(), headers);
  const attributes = { "http.request.method": method, "http.route": route, "url.path": path };
  trace
    .getTracer(TRACER)
    .startActiveSpan(`${method} ${route}`, { kind: SpanKind.SERVER, attributes }, parent, (span) => {
      if (span.isRecording()) {
        response.once("close", () => {
          span.setAttribute("http.response.status_code", response.statusCode);
          if (response.statusCode >= 500) span.setStatus({ code: SpanStatusCode.ERROR });
          span.end();
        });
      }
      answer();
    });
}

export function traceOperation<Result extends object>(
  { operation, name }: OperationDefinitionNode,
  run: () => Promise<Result>,
): Promise<Result> {
  const attributes = { "graphql.operation.type": operation, "graphql.operation.name": name?.value };
  const failureOf = (result: Result): unknown => (result as ExecutionResult).errors?.[0];
  return inSpan(name ? `${operation} ${name.value}` : operation, attributes, run, failureOf);
}

/** The same engine, and any narrower one made from it, with a span around each call. */
export function traceEngine(engine: Engine): Engine {
  return wrapMethods(engine, (name, method) => {
    if (name === "within") return (...args: Parameters<Engine["within"]>) => traceEngine(engine.within(...args));
    if (!TRACED_METHODS.has(name)) return method;
    return (...args: unknown[]) =>
      inSpan(`siftql.${name}`, { "siftql.index": indexOf(args[0]) }, () => method(...args) as Promise<unknown>);
  });
}

/** A method's first argument is the name of an index, a request with one, or a list of such requests. */
function indexOf(argument: unknown): string | undefined {
  const first = Array.isArray(argument) ? argument[0] : argument;
  return typeof first === "string" ? first : first?.index?.toString();
}

function inSpan<Result>(
  name: string,
  attributes: Attributes,
  run: () => Promise<Result>,
  failureOf?: (result: Result) => unknown,
): Promise<Result> {
  return trace.getTracer(TRACER).startActiveSpan(name, { attributes }, (span) => {
    if (!span.isRecording()) return run();
    const running = (async () => run())();
    running.then(
      (result) => end(span, failureOf?.(result)),
      (error) => end(span, error),
    );
    return running;
  });
}

function end(span: Span, failure: unknown): void {
  if (failure) {
    const { originalError: cause = failure } = failure as { originalError?: unknown };
    const { code, name } = cause as { code?: string; name?: string };
    span.setStatus({ code: SpanStatusCode.ERROR }).setAttribute("error.type", code ?? name ?? "_OTHER");
  }
  span.end();
}
