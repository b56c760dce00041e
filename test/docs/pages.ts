import { existsSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { marked } from "marked";

export const root = fileURLToPath(new URL("../../", import.meta.url));

export const PRODUCTS = JSON.parse(readFileSync(`${root}examples/products.json`, "utf8"));

export const PAGES = [
  "README.md",
  "bench/README.md",
  "examples/typed-client/README.md",
  ...readdirSync(`${root}docs`).map((name) => `docs/${name}`),
].filter((page) => page.endsWith(".md") && existsSync(root + page));

/** Every token of a page, nested ones too, in reading order. */
export function tokensOf(page) {
  const tokens = [];
  marked.walkTokens(marked.lexer(readFileSync(root + page, "utf8")), (token) => void tokens.push(token));
  return tokens;
}

/** The manual's code blocks in one language, each with the heading above it. */
export function examplesIn(language) {
  return PAGES.flatMap((page) => {
    let heading = "";
    return tokensOf(page).flatMap(({ type, lang, text }) => {
      if (type === "heading") heading = text;
      return type === "code" && lang === language ? [{ page, heading, code: text }] : [];
    });
  });
}
