import { readFile } from "node:fs/promises";
import { isDeepStrictEqual } from "node:util";
import { findBreakingChanges } from "graphql";
import { parse } from "yaml";
import { buildSchema } from "../../schema/build.ts";
import { badInput } from "../core/errors.ts";
import { isJsonObject, type Json, type JsonObject } from "../core/json.ts";
import { applyRevision, asJson, type Config, planConfig, type Revision, readConfig } from "../engine/config.ts";
import type { Engine } from "../engine/engine.ts";
import type { IndexInfo } from "../engine/index-info.ts";
import { DEFAULT_SETTINGS } from "../engine/settings.ts";
import { needsRebuild } from "../engine/settings-input.ts";
import { explainUnreadable } from "../ingest/bytes/source.ts";
import { counted, harmless } from "./output.ts";

const MOST_BREAKS_SHOWN = 12;

export async function readConfigFile(path: string): Promise<Config> {
  const text = await readFile(path, "utf8").catch(explainUnreadable(path));
  try {
    return readConfig(parse(text, { merge: true }), "config");
  } catch (error) {
    throw badInput(`${path}: ${(error as Error).message}`, { source: path });
  }
}

/** Shows each change, and then makes it. */
export async function applyConfig(
  engine: Engine,
  config: Config,
  show: (line: string) => void,
  dryRun = false,
): Promise<void> {
  const revisions = await planConfig(engine, config);
  for (const revision of revisions) {
    for (const line of await describe(engine, revision)) show(harmless(line));
    if (!dryRun) await applyRevision(engine, revision);
  }
  const changes = counted(revisions.length, "change");
  if (revisions.length === 0) show("No changes.");
  else show(dryRun ? `Dry run: ${changes} planned, none made.` : `Applied ${changes}.`);
}

async function describe(engine: Engine, { kind, name, before, after }: Revision): Promise<string[]> {
  const title = `${before ? "~" : "+"} ${kind} ${name}`;
  const breaks = before ? breakages(name, before, after) : [];
  if (kind === "alias") return [`${title}: ${before ? `${before.name} -> ` : ""}${after.name}`, ...breaks];
  const changes = differences(asJson(before?.settings ?? DEFAULT_SETTINGS), asJson(after.settings), "");
  const rebuilt = before && needsRebuild(before.settings, after.settings) ? await engine.countDocuments(name) : 0;
  return [
    title,
    ...(before && changes.length === 0 ? ["~ the order of a list"] : changes).map((change) => `    ${change}`),
    ...(rebuilt > 0 ? [`  ! rebuilds the index from its ${counted(rebuilt, "document")}`] : []),
    ...breaks,
  ];
}

function differences(before: Json | undefined, after: Json | undefined, path: string): string[] {
  if (isDeepStrictEqual(before, after)) return [];
  if (before === undefined) return [`+ ${path}: ${JSON.stringify(after)}`];
  if (after === undefined) return [`- ${path}: ${JSON.stringify(before)}`];
  const [old, next] = [membersOf(before), membersOf(after)];
  if (old && next) {
    const keys = [...new Set([...old.keys(), ...next.keys()])];
    return keys.flatMap((key) => differences(old.get(key), next.get(key), path ? `${path}.${key}` : key));
  }
  if (!Array.isArray(before) || !Array.isArray(after)) {
    return [`~ ${path}: ${JSON.stringify(before)} -> ${JSON.stringify(after)}`];
  }
  const [was, is] = [before, after].map((list) => new Set(list.map((item) => JSON.stringify(item))));
  return [
    ...[...was].filter((item) => !is.has(item)).map((item) => `- ${path}: ${item}`),
    ...[...is].filter((item) => !was.has(item)).map((item) => `+ ${path}: ${item}`),
  ];
}

/** Of an object, or of a list whose items have names. */
function membersOf(value: Json): Map<string, Json> | undefined {
  if (isJsonObject(value)) return new Map(Object.entries(value));
  const isNamed = (item: Json): item is JsonObject => isJsonObject(item) && typeof item.name === "string";
  if (!Array.isArray(value) || !value.every(isNamed)) return undefined;
  return new Map(value.map(({ name, ...rest }) => [String(name), rest]));
}

/** What graphql-js finds between the typed schemas, of the subgraph too when its entity changes. */
function breakages(name: string, before: IndexInfo, after: IndexInfo): string[] {
  const subgraph = before.settings.entity !== undefined && before.settings.entity !== after.settings.entity;
  const [old, next] = [before, after].map((index) => buildSchema([{ ...index, name, aliases: [] }], { subgraph }));
  const lines = findBreakingChanges(old, next).map(({ description }) => `  ! breaks queries: ${description}`);
  // What the documents lose matters most, and the other types mostly repeat it.
  lines.sort((a, b) => Number(b.includes("Document.")) - Number(a.includes("Document.")));
  const more = lines.length - MOST_BREAKS_SHOWN;
  return more > 0 ? [...lines.slice(0, MOST_BREAKS_SHOWN), `  ! and ${more} more like these`] : lines;
}
