import { distinctMarks, type Mark, spansOf } from "../../text/highlight/marks.ts";
import { HtmlText } from "../../text/html-text.ts";
import { type Markup, markText } from "../../text/markup.ts";
import type { FieldValue } from "../fields/values.ts";
import type { TextMatch } from "../search-result.ts";
import type { HighlightBudget } from "./highlight-budget.ts";

/** One value of a hit, with the query's matches in it. */
export class MarkedValue {
  readonly value: FieldValue;
  /** What a reader sees of it: the value without its markup. */
  readonly text: string;
  /** With offsets in `text`. */
  readonly marks: readonly Mark[];
  readonly #html: HtmlText | undefined;

  constructor(value: FieldValue, budget: HighlightBudget) {
    this.value = value;
    this.#html = value.node.rule.html ? new HtmlText(value.text) : undefined;
    this.text = this.#html?.text.replaceAll("\n", " ") ?? value.text;
    this.marks = value.kind === "string" || value.kind === "number" ? budget.find(this.text, value.path) : [];
  }

  /** The stored value, marked. In HTML a mark never holds a tag, so that the result nests as the source did. */
  highlight(markup: Markup | undefined): string {
    const html = this.#html;
    const spans = spansOf(this.marks, [0, this.text.length]);
    return markText(this.value.text, html ? spans.flatMap((span) => html.sourceSpans(span)) : spans, markup);
  }

  matches(): TextMatch[] {
    return distinctMarks(this.marks).map(({ start, end, position, term, pattern }) => ({
      field: this.value.path,
      item: this.value.item,
      start: this.#html?.sourceStart(start) ?? start,
      end: this.#html?.sourceEnd(end) ?? end,
      position,
      term,
      kind: pattern.kind,
    }));
  }
}
