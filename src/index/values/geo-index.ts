import Flatbush from "flatbush";
import { metersToBox } from "../../query/geo/distance.ts";
import { boundsOf, regionTest, splitAtAntimeridian } from "../../query/geo/region.ts";
import type { GeoBox, GeoPoint, Region } from "../../query/geo/shapes.ts";
import { Bitmap } from "../bitmap.ts";
import type { Column } from "../segment/column.ts";
import { boxOf, isPlace } from "../segment/column-keys.ts";
import { UintList } from "../segment/uint-list.ts";

/** So few documents are tested more quickly than the tree is searched. */
const FEW_DOCS = 256;

/** A column's points and areas, in a packed Hilbert R-tree. */
export class GeoIndex {
  readonly byteLength: number;
  readonly #starts: Uint32Array;
  readonly #ordinals: Uint32Array;
  /** North, south, east and west for each ordinal; NaN for a value that is no place. */
  readonly #edges: Float64Array;
  readonly #tree: Flatbush | undefined;
  readonly #docOfItem: Uint32Array;

  constructor({ keys, starts, ordinals }: Column) {
    this.#starts = starts;
    this.#ordinals = ordinals;
    this.#edges = new Float64Array(keys.length * 4).fill(Number.NaN);
    for (const [ordinal, key] of keys.entries()) {
      if (!isPlace(key)) continue;
      const { north, south, east, west } = boxOf(key);
      this.#edges.set([north, south, east, west], ordinal * 4);
    }

    const docs = new UintList();
    this.#eachItem((doc) => docs.push(doc));
    this.#docOfItem = docs.view();
    const tree = docs.length > 0 ? new Flatbush(docs.length) : undefined;
    this.#eachItem((_doc, { north, south, east, west }) => tree?.add(west, south, east, north));
    tree?.finish();
    this.#tree = tree;
    this.byteLength = this.#edges.byteLength + docs.items.byteLength + (tree?.data.byteLength ?? 0);
  }

  /** Those of `docs` with a place that meets the region. */
  within(region: Region, docs: Bitmap): Bitmap {
    const meets = regionTest(region);
    return (docs.count <= FEW_DOCS ? docs : docs.and(this.#around(boundsOf(region), docs.size))).filter((doc) => {
      for (let at = this.#starts[doc]; at < this.#starts[doc + 1]; at++) {
        const box = this.#box(this.#ordinals[at]);
        if (!Number.isNaN(box.north) && meets(box)) return true;
      }
      return false;
    });
  }

  /** To the document's nearest place; infinite when it has none. */
  meters(from: GeoPoint, doc: number): number {
    let nearest = Number.POSITIVE_INFINITY;
    for (let at = this.#starts[doc]; at < this.#starts[doc + 1]; at++) {
      const box = this.#box(this.#ordinals[at]);
      if (!Number.isNaN(box.north)) nearest = Math.min(nearest, metersToBox(from, box));
    }
    return nearest;
  }

  #around(bounds: GeoBox, size: number): Bitmap {
    const docs = Bitmap.scratch(size);
    for (const { north, south, east, west } of splitAtAntimeridian(bounds))
      for (const item of this.#tree?.search(west, south, east, north) ?? []) docs.add(this.#docOfItem[item]);
    return docs;
  }

  #box(ordinal: number): GeoBox {
    const edges = this.#edges;
    return {
      north: edges[ordinal * 4],
      south: edges[ordinal * 4 + 1],
      east: edges[ordinal * 4 + 2],
      west: edges[ordinal * 4 + 3],
    };
  }

  #eachItem(visit: (doc: number, part: GeoBox) => void): void {
    for (let doc = 0; doc + 1 < this.#starts.length; doc++) {
      for (let at = this.#starts[doc]; at < this.#starts[doc + 1]; at++) {
        const box = this.#box(this.#ordinals[at]);
        if (!Number.isNaN(box.north)) for (const part of splitAtAntimeridian(box)) visit(doc, part);
      }
    }
  }
}
