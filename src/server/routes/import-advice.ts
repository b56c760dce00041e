import { SiftqlError } from "../../core/errors.ts";
import type { ImportReport } from "../../ingest/options.ts";

const FLAG_NAMES =
  "skip-bad|allow-empty|replace|retype|list|sheet|split|group-by|encoding|delimiter|quote|decimal|date-order|header-row";
const QUOTED = String.raw`"(?:[^"\\]|\\.)*"`;
const SINGLE_QUOTED = String.raw`'(?:'\\''|[^'])*'`;
/** The value that a message may put after a flag. */
const VALUE = String.raw`none\b|dmy\b|\d+\b|[.,](?=")|(?<=(?:split|group-by) )(?:[\p{L}\p{N}_]+|${QUOTED}|${SINGLE_QUOTED})`;
/** A flag, or a quoted value of the user's, which is passed over whatever it holds. */
const FLAG = new RegExp(String.raw`(?!"--[a-z]+ (?:none|[.,])")${QUOTED}|--(${FLAG_NAMES})\b(?: (${VALUE}))?`, "gu");

/** A message for a page that has controls of its own. */
interface Notice {
  /** The message up to where it names a parameter. */
  text: string;
  /** The parameters that it advises. */
  parameters: string[];
}

type Outcome = Pick<ImportReport, "skipped" | "warnings">;

/** An import's messages advise flags of the command line. Over HTTP, each is a parameter of the URL. */
export async function advisingParameters<T extends Outcome>(
  importing: Promise<T>,
): Promise<T & { notices: Record<keyof Outcome, Notice[]> }> {
  try {
    const outcome = await importing;
    const { skipped, warnings } = outcome;
    return {
      ...outcome,
      skipped: { ...skipped, messages: skipped.messages.map(withParameters) },
      warnings: warnings.map(withParameters),
      notices: { skipped: skipped.messages.map(noticeOf), warnings: warnings.map(noticeOf) },
    };
  } catch (error) {
    if (!(error instanceof SiftqlError)) throw error;
    const { message, details } = error;
    throw Object.assign(error, { message: withParameters(message), details: { ...details, ...noticeOf(message) } });
  }
}

function withParameters(message: string): string {
  return message.replace(FLAG, (found, flag?: string, value?: string) => {
    if (flag === undefined) return found;
    return `?${parameterOf(flag)}${value === undefined ? "" : `=${urlValueOf(value)}`}`;
  });
}

/** A flag's value, which `shellWord` may have quoted, as a parameter's. */
function urlValueOf(word: string): string {
  if (word.startsWith('"')) return encodeURIComponent(JSON.parse(word));
  return word.startsWith("'") ? encodeURIComponent(word.slice(1, -1).replaceAll("'\\''", "'")) : word;
}

function noticeOf(message: string): Notice {
  const flags = [...message.matchAll(FLAG)].filter(([, flag]) => flag !== undefined);
  if (flags.length === 0) return { text: message, parameters: [] };
  const before = message.slice(0, flags[0].index);
  const clause = before.search(/, or pass "?$/);
  const text = clause >= 0 ? `${before.slice(0, clause)}.` : before.slice(0, before.lastIndexOf(". ") + 1);
  return {
    text: text || withParameters(message),
    parameters: [...new Set(flags.map(([, flag]) => parameterOf(flag)))],
  };
}

function parameterOf(flag: string): string {
  return flag.replace(/-([a-z])/g, (_, letter: string) => letter.toUpperCase());
}
