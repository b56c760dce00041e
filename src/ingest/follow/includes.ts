import { badInput } from "../../core/errors.ts";
import { didYouMeanHint } from "../../core/nearest-name.ts";
import { quote } from "../../core/quote.ts";
import type { ForeignKey, Source, Table, TableName } from "./source.ts";

/** A table whose rows are in the documents, with the tables that are nested in them. */
export interface TableNode {
  table: Table;
  includes: Include[];
}

/** The rows whose `columns` equal the `parentColumns` of a row of `parent`. */
export interface Include extends TableNode {
  parent: TableNode | Include;
  parentColumns: string[];
  columns: string[];
  isList: boolean;
  field: string;
  /** A link table that is passed through: `field` lists the rows of its one include in place of its own. */
  isLinkTable: boolean;
}

/** A foreign key, taken in one direction. */
interface Join {
  key: ForeignKey;
  isBackward: boolean;
}

/** Where one step of a path leads: over one join, or over two through a link table. */
interface Step {
  field: string;
  joins: Join[];
}

const ID_SUFFIX = /(?<=.)(_id|_ID|Id|ID)$/;

/** Turns paths such as `Album.Artist` into a tree under the table. */
export async function resolveIncludes(source: Source, table: Table, paths: readonly string[]): Promise<TableNode> {
  const root: TableNode = { table, includes: [] };
  const keys = paths.length > 0 ? await source.foreignKeys() : [];
  const tables = new Map([[table.ref, table]]);

  async function join(
    parent: TableNode,
    { key, isBackward }: Join,
    field: string,
    isLinkTable: boolean,
  ): Promise<Include> {
    const known = parent.includes.find((include) => include.field === field);
    if (known) return known;
    const end = isBackward ? key.from : key.to;
    const table = tables.get(end.ref) ?? (await source.tableAt(end));
    tables.set(end.ref, table);
    const [columns, parentColumns] = isBackward ? [key.columns, key.referenced] : [key.referenced, key.columns];
    const isList = isLinkTable || (isBackward && !key.isUnique);
    const include = { table, includes: [], parent, parentColumns, columns, isList, field, isLinkTable };
    parent.includes.push(include);
    return include;
  }

  for (const path of paths) {
    let node = root;
    for (const name of path.split(".")) {
      const step = chooseStep(keys, node.table, name, path);
      const field = freeField(node.table, step);
      for (const [n, each] of step.joins.entries()) node = await join(node, each, field, n < step.joins.length - 1);
    }
  }
  return root;
}

/** The node and all its descendants. */
export function nodesIn(node: TableNode | Include): (TableNode | Include)[] {
  return [node, ...node.includes.flatMap(nodesIn)];
}

export function isIncluded(node: TableNode | Include): node is Include {
  return "parent" in node;
}

function chooseStep(keys: readonly ForeignKey[], table: TableName, name: string, path: string): Step {
  const choices = stepsFrom(keys, table);
  const named = (isEqual: (text: string) => boolean): Step[] | undefined =>
    choices
      .map((kind) => kind.filter((choice) => isEqual(choice.name)).map(({ step }) => step))
      .find((steps) => steps.length > 0);
  const steps = named((text) => text === name) ?? named((text) => text.toLowerCase() === name.toLowerCase()) ?? [];
  if (steps.length === 1) return steps[0];

  const fault = `--include ${quote(path)}:`;
  if (steps.length > 1) {
    const ways = steps.map(({ joins }) => quote(joins.map(exactName).join("."))).join(" or ");
    throw badInput(`${fault} several foreign keys join ${quote(table.name)} and ${quote(name)}. Write ${ways}.`);
  }
  const related = [...new Set(choices.flat().map(({ step }) => targetOf(step.joins[0]).name))];
  const hint = related.length > 0 ? ` It is joined to ${related.map(quote).join(", ")}.` : "";
  throw badInput(
    `${fault} no foreign key joins ${quote(table.name)} and ${quote(name)}.${didYouMeanHint(name, related) || hint}`,
  );
}

/** Every step that leads from the table, with the name that selects it. Grouped by kind, in order of precedence. */
function stepsFrom(keys: readonly ForeignKey[], { ref }: TableName): { name: string; step: Step }[][] {
  const forward = keys.filter(({ from }) => from.ref === ref).map((key) => ({ key, isBackward: false }));
  const backward = keys.filter(({ to }) => to.ref === ref).map((key) => ({ key, isBackward: true }));
  const linked = backward.flatMap((first) =>
    keys
      .filter((key) => key !== first.key && key.from.ref === first.key.from.ref)
      .map((key) => [first, { key, isBackward: false }]),
  );
  const byTable = (joins: Join[]): { name: string; step: Step } => {
    const { name } = targetOf(joins[joins.length - 1]);
    return { name, step: { field: name, joins } };
  };
  return [
    forward.map((join) => byTable([join])),
    backward.map((join) => byTable([join])),
    linked.map(byTable),
    [...forward, ...backward].map((join) => ({
      name: exactName(join),
      step: { field: exactField(join), joins: [join] },
    })),
  ];
}

function targetOf({ key, isBackward }: Join): TableName {
  return isBackward ? key.from : key.to;
}

/** `home_team_id` from a match, and `matches:home_team_id` from a team. */
function exactName({ key, isBackward }: Join): string {
  return (isBackward ? `${key.from.name}:` : "") + key.columns.join(",");
}

/** `home_team` in a match, and `matches_by_home_team` in a team. */
function exactField({ key, isBackward }: Join): string {
  const role = key.columns.map((column) => column.replace(ID_SUFFIX, "")).join("_");
  return isBackward ? `${key.from.name}_by_${role}` : role;
}

/**
 * The field for an included row. It may replace the foreign key's column, whose value the row holds too. Any other
 * clash with a column gets a trailing `_`.
 */
function freeField(table: Table, { field, joins: [{ key, isBackward }] }: Step): string {
  if (!isBackward && key.columns.includes(field) && !table.key.includes(field)) return field;
  let free = field;
  while (table.columns.includes(free) || free === table.idField) free += "_";
  return free;
}
