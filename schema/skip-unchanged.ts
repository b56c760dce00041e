import {
  type DocumentNode,
  type ExecutionResult,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLSchema,
  getNamedType,
  getOperationAST,
  isObjectType,
  Kind,
} from "graphql";
import { selectedFields } from "../resolvers/selection.ts";

export interface SubscriptionOperation {
  schema: GraphQLSchema;
  document: DocumentNode;
  operationName?: string | null;
}

/** Where a response holds a live result, and which of that result's keys differ from one run to the next. */
interface LiveSelection {
  key: string;
  volatile: ReadonlySet<string>;
}

/**
 * Leaves out each result of a live search that shows the same as the one before. Any other
 * subscription's stream is returned as it is, since its events may well look alike.
 */
export function skipUnchanged(
  results: AsyncIterableIterator<ExecutionResult>,
  operation: SubscriptionOperation,
): AsyncIterableIterator<ExecutionResult> {
  const live = liveSelection(operation);
  if (!live) return results;

  let last: string | undefined;
  // Not a generator, whose `return()` would queue up behind a `next()` that waits for a write.
  const changed: AsyncIterableIterator<ExecutionResult> = {
    async next() {
      for (;;) {
        const step = await results.next();
        if (step.done) return step;
        const shown = appearance(step.value, live);
        if (shown === last) continue;
        last = shown;
        return step;
      }
    },
    return: async () => (await results.return?.()) ?? { done: true, value: undefined },
    [Symbol.asyncIterator]: () => changed,
  };
  return changed;
}

function appearance({ data, errors }: ExecutionResult, { key, volatile }: LiveSelection): string {
  const shown = Object.entries(data?.[key] ?? {}).filter(([name]) => !volatile.has(name));
  return JSON.stringify([shown, errors]);
}

function liveSelection({ schema, document, operationName }: SubscriptionOperation): LiveSelection | undefined {
  const fragments: Record<string, FragmentDefinitionNode> = Object.create(null);
  for (const node of document.definitions)
    if (node.kind === Kind.FRAGMENT_DEFINITION) fragments[node.name.value] = node;

  const roots = selectedFields(getOperationAST(document, operationName)?.selectionSet, fragments);
  const field = roots.length > 0 ? schema.getSubscriptionType()?.getFields()[roots[0].name.value] : undefined;
  const type = getNamedType(field?.type);
  if (!field?.extensions.live || !isObjectType(type)) return undefined;

  const volatile = roots
    .flatMap((root) => selectedFields(root.selectionSet, fragments))
    .filter((node) => type.getFields()[node.name.value]?.extensions.volatile);
  return { key: responseKey(roots[0]), volatile: new Set(volatile.map(responseKey)) };
}

function responseKey(node: FieldNode): string {
  return (node.alias ?? node.name).value;
}
