import type { FieldInfo, IndexInfo, PathStep } from "../../src/engine/index-info.ts";

/** The objects of an index's documents, and the fields in them, by the names that the typed schema gives them. */
export type FieldNode = Branch | Leaf;

export interface Branch extends PathStep {
  /** The dotted path. */
  path: string;
  /** Joins the index's part of a type's name and the type's role: the `_Cast` of `Movies_CastDocument`. */
  typeInfix: string;
  children: Map<string, FieldNode>;
  /** At the root: the tree of each related index, by the relation's name. */
  related?: ReadonlyMap<string, Branch>;
}

export interface Leaf extends PathStep {
  path: string;
  field: FieldInfo;
  /** Whether the field is declared GEO. Only then is `[lat, lng]` or `"lat,lng"` a point. */
  declaredGeo: boolean;
  /** The index's top-level `geoField`, which a document's own latitude and longitude stand in for. */
  takesOwnPoint: boolean;
}

export function isLeaf(node: FieldNode): node is Leaf {
  return "field" in node;
}

/**
 * Whatever came first keeps its name, so that later fields only add: a key that held a value is never turned into
 * an object, nor the reverse. A field whose type is still open is left out until its first value settles it.
 */
export function fieldTree(index: IndexInfo): Branch {
  const root: Branch = { key: "", identifier: "", list: false, path: "", typeInfix: "", children: new Map() };
  const declaredGeo = declaredGeoFields(index);
  const infixes = new Set<string>();

  for (const field of index.fields) {
    if (field.untyped) continue;
    let parent = root;
    for (const [depth, step] of field.steps.entries()) {
      let node = parent.children.get(step.identifier);
      if (!node) {
        const path = depth === 0 ? step.key : `${parent.path}.${step.key}`;
        node =
          depth === field.steps.length - 1
            ? {
                ...step,
                path,
                field,
                declaredGeo: declaredGeo.includes(path),
                takesOwnPoint: depth === 0 && path === index.settings.geoField,
              }
            : { ...step, path, typeInfix: claimInfix(parent, step, infixes), children: new Map() };
        parent.children.set(step.identifier, node);
      }
      if (isLeaf(node)) break;
      parent = node;
    }
  }
  return root;
}

/** The same tree with only these fields, and only the objects that hold any of them. */
export function pruned(branch: Branch, keep: (field: FieldInfo) => boolean): Branch {
  const children = new Map<string, FieldNode>();
  for (const [name, child] of branch.children) {
    const node = isLeaf(child) ? child : pruned(child, keep);
    if (isLeaf(node) ? keep(node.field) : node.children.size > 0) children.set(name, node);
  }
  return { ...branch, children };
}

export function declaredGeoFields({ settings }: IndexInfo): string[] {
  const names = settings.fields.filter(({ type }) => type === "GEO").map(({ name }) => name);
  return settings.geoField === undefined ? names : [...names, settings.geoField];
}

/** `cast` and `Cast` would both be `_Cast`, so the later one gets a number. */
function claimInfix(parent: Branch, { identifier }: PathStep, taken: Set<string>): string {
  const wanted = `${parent.typeInfix}_${identifier[0].toUpperCase()}${identifier.slice(1)}`;
  let infix = wanted;
  for (let number = 2; taken.has(infix); number++) infix = `${wanted}${number}`;
  taken.add(infix);
  return infix;
}
