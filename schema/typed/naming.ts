import { type Branch, type FieldNode, isLeaf } from "../../resolvers/typed/field-tree.ts";
import type { IndexSettings, Relation } from "../../src/engine/settings.ts";
import type { Builder } from "../builder.ts";
import type { Extension } from "../extension.ts";

/** An index, or an alias of it, that is being given its types. */
export interface TypedIndex {
  builder: Builder;
  extension: Extension | undefined;
  /** The name that requests are made with. An alias thus follows its moves. */
  name: string;
  /** `BlogPosts`. It has no `_`, so no nested type of one index can take the name of another's. */
  prefix: string;
  /** The fields that a search can name. */
  root: Branch;
  /** Those, and the ones that are only stored. */
  stored: Branch;
  settings: IndexSettings;
  /** Those of its relations whose index is in the schema. */
  relations: (Relation & { target: TypedIndex; list: boolean })[];
}

/** What follows the prefix in the names of an index's types. No name of a generic type ends in one of these. */
const ROLES = [
  "Document",
  "Hit",
  "Results",
  "Where",
  "OrderBy",
  "Facets",
  "Highlights",
  "Connection",
  "Edge",
  "Groups",
  "Group",
] as const;
const TYPE_NAME = new RegExp(`^([A-Z][A-Za-z0-9]*)(?:_\\w+)?(?:${ROLES.join("|")})$`);
const ROOT_FIELD = /^(?:search|get|page|watch)([A-Z][A-Za-z0-9]*)$/;

/** The prefix of the index that would have a type of this name. */
export function prefixOfType(name: string): string | undefined {
  return TYPE_NAME.exec(name)?.[1];
}

export function prefixOfRootField(name: string): string | undefined {
  return ROOT_FIELD.exec(name)?.[1];
}

export function documentName({ prefix }: TypedIndex): `${string}Document` {
  return `${prefix}Document`;
}

/** The fields of a type, less those that the user's extension has put in their place. */
export function unlessExtended<Field>(
  { extension }: TypedIndex,
  type: string,
  fields: Record<string, Field>,
): Record<string, Field> {
  return extension
    ? Object.fromEntries(Object.entries(fields).filter(([name]) => !extension.addsField(type, name)))
    : fields;
}

export function typeName<Role extends (typeof ROLES)[number]>(
  { prefix }: TypedIndex,
  branch: Branch,
  role: Role,
): `${string}${Role}` {
  return `${prefix + branch.typeInfix}${role}`;
}

/** What a type is about, for its description. */
export function subjectOf({ name }: TypedIndex, branch: Branch): string {
  return branch.typeInfix === "" ? `the index "${name}"` : `${original(branch)} in the index "${name}"`;
}

/** A field's path as the documents spell it. */
export function original({ path }: FieldNode): string {
  return JSON.stringify(path);
}

/**
 * Apollo and urql merge all objects of one type that have the same `id`. That is right for a document, and wrong for
 * the highlights or facets of different searches, or for the parts of different documents.
 */
export const UNMERGED_ID = "_ownId";

export function unmergedName({ identifier }: FieldNode): string {
  return identifier === "id" ? UNMERGED_ID : identifier;
}

/** The fields by which a supergraph can ask for a document: `id`, and the id field under its own name. */
export function entityKeys({ root, settings }: TypedIndex): string[] {
  const own = [...root.children.values()].find((node) => node.path === settings.idField && node.identifier !== "id");
  return own && isLeaf(own) && own.field.returned ? ["id", own.identifier] : ["id"];
}

/** A type's fields, one for each child of the branch. */
export function fieldsOf<Field>(
  branch: Branch,
  make: (node: FieldNode) => Field,
  nameOf = (node: FieldNode): string => node.identifier,
): Record<string, Field> {
  return Object.fromEntries(Array.from(branch.children.values(), (node) => [nameOf(node), make(node)]));
}
