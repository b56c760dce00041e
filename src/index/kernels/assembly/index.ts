// The index's hottest loops, in AssemblyScript. They allocate nothing: each works on addresses that kernels.ts hands out.
export { countBits, countCommonBits } from "./bitmaps";
export { boundBlocks, boundDocuments } from "./bounds";
export { addImpacts, drainImpacts, markDocuments } from "./postings";
export { dotProducts, estimateVectors } from "./vectors";
