import { parse as parseToml, TomlError } from "smol-toml";
import { parse, YAMLError } from "yaml";
import { isJsonObject, type JsonObject } from "../../core/json.ts";
import { objectOf } from "../json/parse.ts";
import { faultAt } from "../reading.ts";

const FRONT_MATTER = /^---[ \t]*\n((?:[\s\S]*?\n)??)(?:---|\.\.\.)[ \t]*(?:\n|$)/;
const TOML_FRONT_MATTER = /^\+\+\+[ \t]*\n((?:[\s\S]*?\n)??)\+\+\+[ \t]*(?:\n|$)/;
const JSON_FRONT_MATTER = /^\{\s*"[\s\S]*?\n\}[ \t]*(?:\n|$)/;

/** YAML, or Hugo's TOML or JSON. Text between two rules that is not a mapping is no front matter, and stays in the body. */
export function splitFrontMatter(markdown: string, source: string): { fields: JsonObject; body: string } {
  const [yaml, toml, json] = [FRONT_MATTER, TOML_FRONT_MATTER, JSON_FRONT_MATTER].map((form) => form.exec(markdown));
  const [whole] = yaml ?? toml ?? json ?? [];
  const fields = yaml ? (parseYaml(yaml[1], source) ?? {}) : toml ? fromToml(toml[1], source) : objectOf(whole ?? "");
  return isJsonObject(fields) ? { fields, body: markdown.slice(whole?.length) } : { fields: {}, body: markdown };
}

function parseYaml(yaml: string, source: string): unknown {
  try {
    // Through JSON, which refuses an alias that holds itself.
    return JSON.parse(JSON.stringify(parse(yaml, { intAsBigInt: true, logLevel: "error" }), keepDigits));
  } catch (error) {
    const line = 1 + ((error instanceof YAMLError && error.linePos?.[0].line) || 0);
    const [cause] = (error as Error).message.split(/ at line \d+|\n/);
    throw faultAt(source, line, `the front matter is not valid YAML: ${cause}.`);
  }
}

function fromToml(toml: string, source: string): unknown {
  try {
    return JSON.parse(JSON.stringify(parseToml(toml, { integersAsBigInt: "asNeeded" }), keepDigits));
  } catch (error) {
    const [cause] = (error as Error).message.replace("Invalid TOML document: ", "").split("\n");
    throw faultAt(
      source,
      1 + (error instanceof TomlError ? error.line : 0),
      `the front matter is not valid TOML: ${cause}.`,
    );
  }
}

function keepDigits(_key: string, value: unknown): unknown {
  if (typeof value !== "bigint") return value;
  return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
}
