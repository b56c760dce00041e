import type { PathStep } from "../index-info.ts";
import { identifierFor, isSpellable } from "./identifier.ts";

/** A step as a document or the settings give it, before it has an identifier. */
export type Step = Omit<PathStep, "identifier">;

/** Names that a typed filter uses for its operators at every level, so no field may take them. */
const RESERVED = ["and", "or", "not"];

interface Branch {
  identifier: string;
  /** Undefined until a value has come this way. */
  list: boolean | undefined;
  children: Map<string, Branch>;
  taken: Set<string>;
}

/** The keys of an index as a tree. Fields that share a key share its identifier, and agree on whether it is a list. */
export class StepTree {
  readonly #root = newBranch("");

  constructor(idField: string) {
    if (idField !== "id") this.#root.taken.add("id");
  }

  /** Takes in steps that already have their identifiers. `valued` is whether the field has had a value. */
  restore(steps: readonly PathStep[], valued: boolean): void {
    let parent = this.#root;
    for (const { key, identifier, list } of steps) {
      parent = parent.children.get(key) ?? sprout(parent, key, identifier);
      if (valued) parent.list ??= list;
    }
  }

  /** Adds new paths together, level by level, so that a key which needs no respelling keeps its own name. */
  add(paths: readonly (readonly Step[])[]): void {
    const parents = paths.map(() => this.#root);
    for (let depth = 0; paths.some((path) => depth < path.length); depth++) {
      for (const spellable of [true, false]) {
        for (const [n, path] of paths.entries()) {
          if (depth < path.length && isSpellable(path[depth].key) === spellable) {
            parents[n] = childOf(parents[n], path[depth].key);
          }
        }
      }
    }
  }

  /** Makes lists of the steps that any of these paths has as one, except where an earlier write has decided. */
  settleLists(paths: readonly (readonly Step[])[]): void {
    for (const list of [true, false]) {
      for (const path of paths) {
        for (const [depth, branch] of this.#branches(path).entries()) {
          if (path[depth].list === list) branch.list ??= list;
        }
      }
    }
  }

  stepsOf(path: readonly Step[]): PathStep[] {
    return this.#branches(path).map(({ identifier, list }, depth) => ({
      key: path[depth].key,
      identifier,
      list: list ?? path[depth].list,
    }));
  }

  /** Whether any value has come from inside an object at this path. */
  holdsObjects(path: readonly Step[]): boolean {
    const { children } = this.#branches(path)[path.length - 1];
    return [...children.values()].some(({ list }) => list !== undefined);
  }

  #branches(path: readonly Step[]): Branch[] {
    let parent = this.#root;
    return path.map(({ key }) => {
      parent = childOf(parent, key);
      return parent;
    });
  }
}

function newBranch(identifier: string): Branch {
  return { identifier, list: undefined, children: new Map(), taken: new Set(RESERVED) };
}

function childOf(parent: Branch, key: string): Branch {
  const isTaken = (identifier: string): boolean =>
    parent.taken.has(identifier) || (identifier === "id" && key !== "id");
  return parent.children.get(key) ?? sprout(parent, key, identifierFor(key, isTaken));
}

function sprout(parent: Branch, key: string, identifier: string): Branch {
  const child = newBranch(identifier);
  parent.children.set(key, child);
  parent.taken.add(identifier);
  return child;
}
