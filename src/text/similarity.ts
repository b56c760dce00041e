/** The least similarity that counts as a typo. Each lets one edit in a word of five letters through. */
export const DEFAULT_THRESHOLDS = { TRIGRAM: 0.3, JARO_WINKLER: 0.85 } as const;

/** Winkler's constants: each of the first four letters in common closes a tenth of the gap, for words already alike. */
const PREFIX_LENGTH = 4;
const PREFIX_SCALE = 0.1;
const BOOST_FROM = 0.7;

/** The share of their trigrams that two words have in common. Padding makes the start of a word count for more. */
export function trigramSimilarity(a: string, b: string): number {
  const left = trigrams(a);
  const right = trigrams(b);
  let shared = 0;
  for (const trigram of left) if (right.has(trigram)) shared++;
  return shared / (left.size + right.size - shared);
}

export function jaroWinkler(a: string, b: string): number {
  if (a === b) return 1;
  const similarity = jaro(a, b);
  if (similarity <= BOOST_FROM) return similarity;
  let prefix = 0;
  while (prefix < PREFIX_LENGTH && a[prefix] === b[prefix]) prefix++;
  return similarity + prefix * PREFIX_SCALE * (1 - similarity);
}

function trigrams(word: string): Set<string> {
  const padded = `  ${word} `;
  const found = new Set<string>();
  for (let end = 3; end <= padded.length; end++) found.add(padded.slice(end - 3, end));
  return found;
}

function jaro(a: string, b: string): number {
  const reach = Math.max(0, (Math.max(a.length, b.length) >> 1) - 1);
  const taken: boolean[] = new Array(b.length).fill(false);
  const common: string[] = [];
  for (let i = 0; i < a.length; i++) {
    const last = Math.min(b.length - 1, i + reach);
    let j = Math.max(0, i - reach);
    while (j <= last && (taken[j] || a[i] !== b[j])) j++;
    if (j > last) continue;
    taken[j] = true;
    common.push(a[i]);
  }
  const count = common.length;
  if (count === 0) return 0;
  let outOfOrder = 0;
  for (let j = 0, next = 0; j < b.length; j++) if (taken[j] && b[j] !== common[next++]) outOfOrder++;
  return (count / a.length + count / b.length + (count - (outOfOrder >> 1)) / count) / 3;
}
