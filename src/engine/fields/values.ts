import type { Json, JsonObject } from "../../core/json.ts";
import { boxFault } from "../../query/geo/region.ts";
import type { GeoBox } from "../../query/geo/shapes.ts";
import type { IndexSettings } from "../settings.ts";
import { type GeoValue, geoValueOf } from "./geo-value.ts";
import { ownPoint } from "./own-point.ts";
import { PathNode } from "./path-node.ts";

export interface FieldValue {
  path: string;
  /** A `key` is an object's key, which is searched and nothing else. */
  kind: "string" | "number" | "boolean" | "geo" | "key";
  /** `String(value)`. A point is `lat,lng` and an area `north,south,east,west`. */
  text: string;
  box: GeoBox | undefined;
  /** Its place in the innermost list around it. */
  item: number | undefined;
  node: PathNode;
}

/** `blanks` are the places that hold null or an empty list: they have no value, but their names are known. */
export type DocumentValues = FieldValue[] & { blanks?: PathNode[] };

/** Told of a point or an area that is not on the globe, which is then read as plain data. */
export type OnBadCoordinate = (path: string, fault: string) => void;

/** Every value of a document, in its order. A point or an area is one value. */
export function fieldValues(
  document: JsonObject,
  settings: IndexSettings,
  onBadCoordinate?: OnBadCoordinate,
): DocumentValues {
  const reader = new ValueReader(onBadCoordinate);
  const root = PathNode.root(settings);
  for (const key of Object.keys(document)) reader.read(document[key], root.child(key), undefined);
  const { geoField } = settings;
  if (geoField !== undefined && document[geoField] === undefined && !geoField.includes(".")) {
    reader.read(ownPoint(document), root.child(geoField), undefined);
  }
  return reader.values;
}

class ValueReader {
  readonly values: DocumentValues = [];
  readonly #onBadCoordinate: OnBadCoordinate | undefined;

  constructor(onBadCoordinate: OnBadCoordinate | undefined) {
    this.#onBadCoordinate = onBadCoordinate;
  }

  read(value: Json | undefined, node: PathNode, item: number | undefined): void {
    if (typeof value === "string") {
      if (node.rule.type !== "GEO" || !this.#readGeo(value, node, item)) this.#add(node, "string", value, item);
    } else if (typeof value === "number") this.#add(node, "number", String(value), item);
    else if (typeof value === "boolean") this.#add(node, "boolean", String(value), item);
    else if (Array.isArray(value)) this.#readList(value, node, item);
    else if (value) this.#readObject(value, node, item);
    else if (value === null) this.#addBlank(node);
  }

  #readList(list: Json[], node: PathNode, item: number | undefined): void {
    if (node.rule.type === "GEO" && this.#readGeo(list, node, item)) return;
    const items = node.items();
    if (list.length === 0) this.#addBlank(items);
    for (let n = 0; n < list.length; n++) this.read(list[n], items, n);
  }

  #readObject(object: JsonObject, node: PathNode, item: number | undefined): void {
    const geo = this.#readGeo(object, node, item);
    const { keysOf } = node.rule;
    const keysNode = keysOf === undefined ? undefined : node.lineage().find(({ path }) => path === keysOf);
    for (const key of Object.keys(object)) {
      if (geo?.keys.includes(key)) continue;
      if (keysNode) this.#add(keysNode, "key", key, item);
      this.read(object[key], node.child(key), item);
    }
  }

  #readGeo(value: Json, node: PathNode, item: number | undefined): GeoValue | undefined {
    const declared = node.rule.type === "GEO";
    const geo = declared || !node.rule.opaque ? geoValueOf(value, declared) : undefined;
    if (!geo) return undefined;
    const fault = boxFault(geo.box);
    if (fault) {
      this.#onBadCoordinate?.(node.path, fault);
      return undefined;
    }
    const { north, south, east, west } = geo.box;
    const text = north === south && east === west ? `${north},${east}` : `${north},${south},${east},${west}`;
    this.#add(node, "geo", text, item, geo.box);
    return geo;
  }

  #add(node: PathNode, kind: FieldValue["kind"], text: string, item: number | undefined, box?: GeoBox): void {
    this.values.push({ path: node.path, kind, text, box, item, node });
  }

  #addBlank(node: PathNode): void {
    this.values.blanks ??= [];
    this.values.blanks.push(node);
  }
}
