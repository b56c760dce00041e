import { lazy, lazyPackage } from "./lazy.ts";

/** OpenCC's tables, each a text of pairs: `圖 图|書 书`. */
const TABLES = ["TSCharacters", "STCharacters", "TWVariants", "HKVariants"] as const;
/** A word seldom has more, unless one character of it stands for several. */
const MAX_SPELLINGS = 12;

const variants = lazy(() => {
  const [toSimplified, toTraditional, ...toRegional] = TABLES.map((name) =>
    lazyPackage<{ default: string }>(`opencc-js/dict/${name}`)()
      .default.split("|")
      .map((pair) => pair.split(" ")),
  );
  const simplified = new Map(toSimplified.map(([from, to]) => [from, to]));
  for (const [standard, regional] of toRegional.flat()) {
    if (!simplified.has(regional)) simplified.set(regional, simplified.get(standard) ?? standard);
  }
  // The usual traditional form comes first.
  const traditional = new Map(toTraditional.map(([from, to]) => [from, [to]]));
  for (const [from, to] of simplified) traditional.set(to, [...new Set([...(traditional.get(to) ?? []), from])]);
  return { simplified, traditional };
});

/** The characters of a word in simplified Chinese, and then in its likeliest traditional spellings. */
export function chineseSpellings(characters: readonly string[]): string[][] {
  const { simplified, traditional } = variants();
  const simple = characters.map((character) => simplified.get(character) ?? character);
  let spellings = [{ characters: [] as string[], rarity: 0 }];
  for (const character of simple) {
    // Many a simplified character is a traditional one too, with another meaning: 皇后, but 以後.
    const choices = [...new Set([...(traditional.get(character) ?? []), character])];
    spellings = spellings
      .flatMap(({ characters, rarity }) =>
        choices.map((choice, rank) => ({ characters: [...characters, choice], rarity: rarity + Math.sign(rank) })),
      )
      .sort((a, b) => a.rarity - b.rarity)
      .slice(0, MAX_SPELLINGS);
  }
  return [simple, ...spellings.map((spelling) => spelling.characters)];
}
