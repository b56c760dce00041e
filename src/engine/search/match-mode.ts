import type { Clause, GroupClause } from "../clause.ts";

export type Mode = "ALL" | "ANY";

/** A query this long is pasted prose, whose quotation marks were not meant to rule out every document. */
export const PROSE_WORDS = 24;

/** What a document must satisfy in a mode: the same leaves, with no stop words and no `words` groups. */
export function required(clause: Clause, mode: Mode): Clause {
  if (clause.type === "not") return { type: "not", clause: required(clause.clause, "ALL") };
  if (!("clauses" in clause)) return clause;
  const each = (clauses: readonly Clause[]): Clause[] => clauses.map((child) => required(child, mode));
  if (clause.type !== "words") return { type: clause.type, clauses: each(clause.clauses) };

  const { firm, loose } = sort(clause);
  if (mode === "ALL" || loose.length === 0) return { type: "and", clauses: each([...firm, ...loose]) };
  const anyOne: Clause[] = firm.every(({ type }) => type === "not") ? [{ type: "or", clauses: each(loose) }] : [];
  return { type: "and", clauses: [...each(firm), ...anyOne] };
}

/** Whether ANY could match more than ALL. */
export function relaxes(clause: Clause): boolean {
  if (!("clauses" in clause)) return false;
  const { firm, loose } = sort(clause);
  const wanted = loose.length + firm.filter(({ type }) => type !== "not").length;
  return (clause.type === "words" && loose.length > 0 && wanted > 1) || clause.clauses.some(relaxes);
}

function sort({ clauses }: GroupClause): { firm: Clause[]; loose: Clause[] } {
  const prose = clauses.length >= PROSE_WORDS;
  const needed = clauses.filter((child) => !(child.type === "word" && child.optional));
  return {
    firm: needed.filter((child) => !isLoose(child, prose)),
    loose: needed.filter((child) => isLoose(child, prose)),
  };
}

function isLoose(clause: Clause, prose: boolean): boolean {
  if (clause.type !== "or" && clause.type !== "words")
    return clause.type === "word" || (prose && clause.type === "phrase");
  return clause.clauses.length > 0 && clause.clauses.every((child) => isLoose(child, prose));
}
