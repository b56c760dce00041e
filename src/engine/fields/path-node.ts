import type { IndexSettings } from "../settings.ts";
import { type FieldRule, fieldRules, MAX_CACHED_PATHS } from "./rules.ts";

/** A longer path is stored with its document, but is not a field. */
export const MAX_PATH_LENGTH = 512;

interface Tree {
  rules: (path: string) => FieldRule;
  size: number;
}

/** A place in a document. Nodes are shared between documents, so a path is spelt out and looked up only once. */
export class PathNode {
  readonly path: string;
  readonly key: string;
  /** How many keys lead to it. */
  readonly depth: number;
  /** Undefined for the document itself. */
  readonly parent: PathNode | undefined;
  /** Whether the key held a list. A path has two nodes: one for lists, and one for single values. */
  readonly list: boolean;
  readonly rule: FieldRule;
  readonly #tree: Tree;
  readonly #children = new Map<string, PathNode>();
  #items: PathNode | undefined;

  static readonly #roots = new WeakMap<IndexSettings, PathNode>();

  static root(settings: IndexSettings): PathNode {
    let root = PathNode.#roots.get(settings);
    if (!root || root.#tree.size > MAX_CACHED_PATHS) {
      root = new PathNode({ rules: fieldRules(settings), size: 0 }, undefined, "", false);
      PathNode.#roots.set(settings, root);
    }
    return root;
  }

  private constructor(tree: Tree, parent: PathNode | undefined, key: string, list: boolean) {
    this.path = parent?.parent ? `${parent.path}.${key}` : key;
    this.key = key;
    this.depth = parent ? parent.depth + 1 : 0;
    this.parent = parent;
    this.list = list;
    this.rule = tree.rules(this.path);
    this.#tree = tree;
    tree.size += 1;
  }

  child(key: string): PathNode {
    return this.#children.get(key) ?? this.#addChild(key);
  }

  /** The same place, for the items of a list there. */
  items(): PathNode {
    this.#items ??= this.list ? this : new PathNode(this.#tree, this.parent, this.key, true);
    return this.#items;
  }

  /** From the top-level key down to this node. */
  lineage(): PathNode[] {
    return this.parent ? [...this.parent.lineage(), this] : [];
  }

  #addChild(key: string): PathNode {
    if (this.path.length > MAX_PATH_LENGTH) return this;
    const child = new PathNode(this.#tree, this, key.slice(0, MAX_PATH_LENGTH + 1), false);
    if (key.length <= MAX_PATH_LENGTH) this.#children.set(key, child);
    return child;
  }
}
