// The index's hottest loops, in AssemblyScript. They allocate nothing: each works on addresses that kernels.ts hands out.
export { andBits, andNotBits, countBits, countCommonBits, orBits } from "./bitmaps";
export { boundBlocks, boundDocuments } from "./bounds";
export { addImpacts, drainImpacts, markDocuments } from "./postings";
export { dotProducts, estimateVectors } from "./vectors";
