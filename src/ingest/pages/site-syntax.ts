/** Code is shown as it is written, whatever it holds. */
const FENCE = /^[ \t>]*(?<fence>`{3,}|~{3,})[^`\n]*\n[\s\S]*?(?:^[ \t>]*\k<fence>[`~]*[ \t]*$|(?![\s\S]))/;
const CODE_SPAN = /(?<!`)(?<ticks>`+)(?!`)(?:[^\n]|\n(?!\s*\n)){1,2000}?(?<!`)\k<ticks>(?!`)/;
const CODE = `(?<code>${FENCE.source}|${CODE_SPAN.source}|\\\\.)`;

/** Hugo's shortcodes, Liquid's tags, links and comments, and the `:::` lines around an admonition, but for its title. */
const TEMPLATE_TAG = [
  /\{%-? *comment *-?%\}(?:(?!\{%-? *comment)[\s\S])*?\{%-? *endcomment *-?%\}/,
  /\{\{<(?!\/\*)(?:(?!\{\{<)[\s\S])*?>\}\}|\{\{%(?!\/\*)(?:(?!\{\{%)[\s\S])*?%\}\}/,
  /\{%(?:(?!\{%)[\s\S])*?%\}|\{\{-? *(?:site|page)\.[^{}\n]*\}\}|\{:[ .#][^{}\n]*\}/,
  /^[ \t]*:{3,}(?: ?[a-z-]+)?(?:\[(?<title>[^\]\n]*)\])?(?:\{[^}\n]*\})?/,
].map(({ source }) => source);
const TEMPLATE = new RegExp([CODE, ...TEMPLATE_TAG].join("|"), "gm");
const HIGHLIGHT = /^[ \t]*(?:\{\{[<%] *\/? *highlight\b.*\}\}|\{% *(?:end)?highlight\b.*%\})[ \t]*$/;
/** How a page of Hugo shows a shortcode without running it. */
const SHOWN_SHORTCODE = /(\{\{[<%])\/\*(.*?)\*\/([>%]\}\})/g;

const MODULE_LINE =
  /^(?:import (?:["'{*]|[\w$]+(?:,| from ))|export (?:const|let|var|function|async|class|default|[{*]))/;
const JSX_TAG = /<\/?(?=>)|<\/?(?<tag>[A-Za-z][\w.-]*)(?=[\s/>])/;
const MDX = new RegExp(`${CODE}|(?<module>${MODULE_LINE.source})|${JSX_TAG.source}|\\{(?!#[\\w-]+\\})`, "gm");
const COMPONENT_IMPORT = /^import .+ from ["'].+["'];?\s*$|^export const \w+ = /m;
const SCRIPT_TOKEN = /"(?:[^"\\\n]|\\.)*"|(?<!\w)'(?:[^'\\\n]|\\.)*'|`(?:[^`\\]|\\.)*`|\/\*[\s\S]*?\*\/|\n\s*\n|[{}>]/g;
/** So that a page full of brackets that never close is not searched to its end for each of them. */
const MAX_UNCLOSED = 20;

/** Markdown without what a site generator would run: a reader of the site sees none of it. */
export function plainMarkdown(source: string, isMdx: boolean): string {
  const markdown = source
    .replace(TEMPLATE, (found, ...rest) => {
      const { code, title = "" } = rest.at(-1);
      return code ?? (HIGHLIGHT.test(found) ? "```" : title);
    })
    .replace(SHOWN_SHORTCODE, "$1$2$3");
  // Docusaurus reads .md files as MDX too.
  const hasComponents = isMdx || COMPONENT_IMPORT.test(markdown.replace(new RegExp(CODE, "gm"), ""));
  // In MDX, indented text is no code.
  return hasComponents ? withoutJsx(markdown).replace(/^[ \t]+/gm, "") : markdown;
}

/** Forgiving, unlike an MDX compiler: what does not close stays as text. */
function withoutJsx(mdx: string): string {
  let kept = "";
  let from = 0;
  let unclosed = 0;
  for (MDX.lastIndex = 0; unclosed < MAX_UNCLOSED; ) {
    const found = MDX.exec(mdx);
    if (!found) break;
    const { code, module, tag = "" } = found.groups ?? {};
    if (code !== undefined) continue;
    const isTag = found[0].startsWith("<");
    const end = endOf(mdx, found.index, module ? "\n" : isTag ? ">" : "}");
    if (end === undefined) {
      unclosed++;
      continue;
    }
    const isHtml = /^(h[1-6]|p|li|td|th|br|script|style)$/.test(tag);
    const rest = isHtml ? `${found[0]}>` : isTag && /^<[A-Z]/.test(mdx.slice(end, end + 2)) ? " " : "";
    kept += mdx.slice(from, found.index) + (module ? "\n" : rest);
    from = MDX.lastIndex = end;
  }
  return kept + mdx.slice(from);
}

/** Past the first `closer` outside of braces and strings. A blank line counts as `\n`, and so does the text's end. */
function endOf(mdx: string, start: number, closer: string): number | undefined {
  let depth = 0;
  SCRIPT_TOKEN.lastIndex = start;
  for (let token = SCRIPT_TOKEN.exec(mdx); token; token = SCRIPT_TOKEN.exec(mdx)) {
    const [first] = token[0];
    if (first === "{") depth++;
    if (first === "}") depth--;
    if (depth <= 0 && first === closer) return SCRIPT_TOKEN.lastIndex;
  }
  return closer === "\n" && depth <= 0 ? mdx.length : undefined;
}
