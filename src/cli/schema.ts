import { existsSync } from "node:fs";
import type { Command } from "commander";
import {
  addEngineOptions,
  type EngineOptions,
  EXISTING,
  openEngineFrom,
  usesCluster,
  withEngine,
} from "./engine-options.ts";
import { loadExtension } from "./extend.ts";
import { examples, type JsonFlag, print, printJson, tell } from "./output.ts";

export function addSchema(program: Command): void {
  const command = program
    .command("schema")
    .description("print the GraphQL schema, with the types of each index")
    .option("--json", "print the introspection result in place of SDL")
    .option("--subgraph", "print the Federation 2 subgraph that /subgraph serves")
    .option("--extend <module>", "with the types and fields of the module that serve --extend is given")
    .addHelpText("after", examples("siftql schema > schema.graphql", "siftql schema --subgraph > search.graphql"))
    .action(runSchema);
  addEngineOptions(command);
}

async function runSchema(flags: EngineOptions & JsonFlag & { subgraph?: boolean; extend?: string }): Promise<void> {
  const { introspectionFromSchema, printSchema } = await import("graphql");
  const { buildSchema, prepareExtension } = await import("../../schema/build.ts");
  const { printSubgraph } = await import("../../schema/subgraph.ts");
  const hasData = usesCluster(flags) || existsSync(flags.db);
  if (!hasData) tell(`warning: there is no database at ${flags.db}, so the schema has no typed indexes.`);
  const indexes = hasData ? await withEngine(openEngineFrom(flags, EXISTING), (engine) => engine.listIndexes()) : [];
  const { extend } = await loadExtension(flags.extend);
  const schema = buildSchema(indexes, { subgraph: flags.subgraph, extension: extend && prepareExtension(extend) });
  if (flags.json) printJson(introspectionFromSchema(schema));
  else print(flags.subgraph ? printSubgraph(schema) : printSchema(schema));
}
