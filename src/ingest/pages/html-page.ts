import { Parser } from "htmlparser2";

/** What surrounds a page's content, or is no prose. */
const BOILERPLATE = new Set(["title", "nav", "svg", "noscript"]);

export interface HtmlPage {
  title: string | undefined;
  description: string | undefined;
  /** The HTML without its title and navigation. */
  content: string;
}

export function readHtmlPage(html: string): HtmlPage {
  const page: HtmlPage = { title: undefined, description: undefined, content: "" };
  const boilerplate: string[] = [];
  let keptFrom = 0;
  let title = "";
  const parser = new Parser({
    onopentag(name, attributes) {
      if (name === "meta" && attributes.name?.toLowerCase() === "description") page.description = attributes.content;
      if (BOILERPLATE.has(name) && boilerplate.push(name) === 1)
        page.content += html.slice(keptFrom, parser.startIndex);
    },
    ontext(text) {
      if (boilerplate[0] === "title") title += text;
    },
    onclosetag(name, isImplied) {
      if (!BOILERPLATE.has(name)) return;
      boilerplate.pop();
      const closedByAnother = isImplied && html[parser.endIndex - 1] !== "/";
      keptFrom = closedByAnother ? parser.startIndex : parser.endIndex + 1;
    },
  });
  parser.end(html);
  return {
    ...page,
    title: title.replace(/\s+/g, " ").trim() || undefined,
    content: page.content + html.slice(keptFrom),
  };
}
