import type { Command } from "commander";
import { addEngineOptions, type EngineOptions } from "./engine-options.ts";
import { duration, repeated } from "./flag-values.ts";
import { examples, JSON_FLAG, type JsonFlag } from "./output.ts";

export interface ServeFollowFlags extends EngineOptions {
  follow?: string[];
  /** Each --include, with the index in `follow` of the --follow that came before it. */
  include?: { path: string; of: number }[];
  idField?: string;
  compareEvery?: number;
  compareOnly?: boolean;
}

export interface FollowFlags extends EngineOptions, JsonFlag {
  index?: string;
  once?: boolean;
  replace?: boolean;
  include?: string[];
  idField?: string;
  compareEvery?: number;
  compareOnly?: boolean;
}

export interface UnfollowFlags extends EngineOptions, JsonFlag {
  index?: string;
  all?: boolean;
}

const COMPARE_FLAG = [
  "--compare-every <duration>",
  "the time between comparisons of a followed table with its index",
  duration,
] as const;
const COMPARE_ONLY_FLAG = [
  "--compare-only",
  "add nothing to a followed database, and find its changes by comparison; needs only read access",
] as const;
const INCLUDE_FLAG = [
  "--include <path>",
  "nest the rows that foreign keys lead to or come from, such as Album.Artist; repeatable",
] as const;

export function addFollow(program: Command): void {
  const command = program
    .command("follow")
    .description("keep an index equal to a table or view of a SQLite or Postgres database")
    .argument("<database>", "the application's SQLite file, or its postgres:// URL")
    .argument("<table>")
    .option("--index <name>", "the index (default: one named after the table)")
    .option(...INCLUDE_FLAG, repeated)
    .option("--id-field <column>", "what identifies the rows of a view (default: id, else the first column)")
    .option("--once", "copy the table and exit; adds nothing to the database")
    .option("--replace", "take over an index that has other documents")
    .option(...COMPARE_ONLY_FLAG)
    .option(...COMPARE_FLAG)
    .option(...JSON_FLAG)
    .addHelpText(
      "after",
      examples(
        "siftql follow shop.db products",
        "siftql follow postgres://me@localhost/music track --include album.artist",
      ),
    )
    .action(async (database: string, table: string, flags: FollowFlags) => {
      const { runFollow } = await import("./follow-run.ts");
      await runFollow(database, table, flags);
    });
  addEngineOptions(command);
}

export function addUnfollow(program: Command): void {
  const command = program
    .command("unfollow")
    .description("remove what follow added to a database; the index stays")
    .argument("[database]", "the application's database (default: each that is followed)")
    .argument("[table]", "(default: each that is followed)")
    .option("--index <name>", "only this index stops following")
    .option("--all", "also when other siftql databases follow the table")
    .option(...JSON_FLAG)
    .addHelpText("after", examples("siftql unfollow shop.db products"))
    .action(async (database: string | undefined, table: string | undefined, flags: UnfollowFlags) => {
      const { runUnfollow } = await import("./unfollow-run.ts");
      await runUnfollow(database, table, flags);
    });
  addEngineOptions(command);
}

/** For `serve`. */
export function addFollowOptions(command: Command): void {
  const included = (path: string, earlier: ServeFollowFlags["include"] = []): ServeFollowFlags["include"] => [
    ...earlier,
    { path, of: Math.max(0, (command.getOptionValue("follow")?.length ?? 0) - 1) },
  ];
  command
    .optionsGroup("Following:")
    .option("--follow <database:table>", "keep an index equal to a SQLite or Postgres table; repeatable", repeated)
    .option(...INCLUDE_FLAG, included)
    .option(...COMPARE_ONLY_FLAG)
    .option(...COMPARE_FLAG)
    .optionsGroup("Options:");
}
