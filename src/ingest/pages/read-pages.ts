import { posix } from "node:path";
import { marked } from "marked";
import { SiftqlError } from "../../core/errors.ts";
import type { JsonObject } from "../../core/json.ts";
import { CHUNK_BYTES, Source } from "../bytes/source.ts";
import { decoded } from "../bytes/text.ts";
import { faultAt, type Reading, type Row, type Rows, tooLargeAt } from "../reading.ts";
import { splitFrontMatter } from "./front-matter.ts";
import { readHtmlPage } from "./html-page.ts";
import { type PageFile, SECTIONS_FIELD } from "./page-files.ts";
import { sectionsOf } from "./sections.ts";
import { plainMarkdown } from "./site-syntax.ts";

/** A document for each file. */
export async function* readPages(folder: string, pages: readonly PageFile[], reading: Reading): Rows {
  const withOwnId = idDisambiguator();
  let rows: Row[] = [];
  let length = 0;
  for (const [done, page] of pages.entries()) {
    reading.advance(folder, (done + 1) / pages.length);
    try {
      const text = await contentOf(page.path, reading);
      rows.push({ data: withOwnId(documentOf(page, text), page), source: page.path });
      length += text.length;
    } catch (error) {
      if (!(error instanceof SiftqlError)) throw error;
      reading.reject(error);
    }
    if (length < CHUNK_BYTES) continue;
    yield rows;
    rows = [];
    length = 0;
  }
  yield rows;
}

/** An id from front matter is unique only in its folder. If another folder has used it, it is prefixed with its own. */
function idDisambiguator(): (document: JsonObject, page: PageFile) => JsonObject {
  const owners = new Map<string, string>();
  return (document, page) => {
    const { id } = document;
    if (id === page.id || typeof id === "object") return document;
    const folder = posix.dirname(page.id);
    const owner = owners.get(String(id)) ?? folder;
    owners.set(String(id), owner);
    return owner === folder ? document : { ...document, id: `${folder}/${id}` };
  };
}

async function contentOf(path: string, reading: Reading): Promise<string> {
  const source = await Source.open(path);
  try {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of decoded(source.read(), path, reading)) {
      length += chunk.length;
      if (length > reading.limits.maxDocumentBytes) throw tooLargeAt(path, undefined, reading.limits);
      chunks.push(chunk);
    }
    return Buffer.concat(chunks).toString().replace(/\r\n?/g, "\n");
  } finally {
    await source.close();
  }
}

/** Front matter may set any field but `path` and the sections. */
function documentOf({ id, path }: PageFile, content: string): JsonObject {
  const { name, ext } = posix.parse(id.replace(/\.gz$/i, ""));
  if (ext.toLowerCase() === ".txt") return { id, title: name, path: id, text: content.trim() };
  const isHtml = /^\.html?$/i.test(ext);
  const { fields, body } = splitFrontMatter(content, path);
  const { description, ...page } = readHtmlPage(
    isHtml ? body : htmlOf(plainMarkdown(body, /^\.mdx$/i.test(ext)), path),
  );
  const { sections, ...outline } = sectionsOf(page.content);
  const title = page.title ?? outline.title ?? name;
  return { id, title, ...(description && { description }), ...fields, path: id, [SECTIONS_FIELD]: sections };
}

function htmlOf(markdown: string, source: string): string {
  try {
    return marked.parse(markdown, { async: false });
  } catch (error) {
    if (error instanceof RangeError) throw faultAt(source, undefined, "the Markdown is nested too deeply to read.");
    throw error;
  }
}
