import { Lexer, type Source, TokenKind } from "graphql";
import type { Limits } from "../../core/limits.ts";
import { limitExceeded } from "../failures.ts";
import type { Variables } from "./own-inputs.ts";

/** Coercing an input object looks at every field of its type, and a typed `where` may have thousands. */
const OBJECTS_PER_FILTER_NODE = 20;

const OPENING = new Set([TokenKind.BRACE_L, TokenKind.BRACKET_L, TokenKind.PAREN_L]);
const CLOSING = new Set([TokenKind.BRACE_R, TokenKind.BRACKET_R, TokenKind.PAREN_R]);

/** Well past what the engine accepts, so that its more exact message comes first, and well short of the stack. */
function deepestNesting({ maxDocumentDepth, maxFilterDepth }: Limits): number {
  return 4 * Math.max(maxDocumentDepth, 2 * maxFilterDepth, 64);
}

/** Runs before the parser, which recurses. */
export function checkTokens(source: Source, maxTokens: number, limits: Limits): void {
  const deepest = deepestNesting(limits);
  const lexer = new Lexer(source);
  let depth = 0;
  for (let count = 1; lexer.advance().kind !== TokenKind.EOF; count++) {
    if (OPENING.has(lexer.token.kind)) depth++;
    else if (CLOSING.has(lexer.token.kind)) depth--;
    if (depth > deepest) throw limitExceeded(`The document nests more than ${deepest} brackets deep.`, deepest);
    if (count > maxTokens) {
      throw limitExceeded(`The document has more than ${maxTokens} tokens. Pass large values as variables.`, maxTokens);
    }
  }
}

/** Runs before coercion, which recurses. Only a mutation has use for very many objects. */
export function checkVariables(variables: Variables, isMutation: boolean, limits: Limits): void {
  const deepest = deepestNesting(limits);
  const most = isMutation ? Number.POSITIVE_INFINITY : OBJECTS_PER_FILTER_NODE * limits.maxFilterNodes;
  let objects = 0;
  const check = (value: unknown, depth: number, name: string): void => {
    if (typeof value !== "object" || value === null) return;
    if (depth > deepest) throw limitExceeded(`Variable "$${name}" nests more than ${deepest} levels deep.`, deepest);
    if (++objects > most) throw limitExceeded(`The variables hold more than ${most} objects and lists.`, most);
    for (const item of Array.isArray(value) ? value : Object.values(value)) check(item, depth + 1, name);
  };
  for (const name in variables) check(variables[name], 1, name);
}
