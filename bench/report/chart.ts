import { leadOf, type Table } from "./results.ts";

const PANEL_WIDTH = 440;
const LABEL_WIDTH = 170;
const TOP = 58;
const ROW_HEIGHT = 22;
/** Room at either end of the axis for a bar's figure. */
const FIGURE_WIDTH = 44;

/** Mid-tones, which stand out on a white page and on a dark one. */
const STYLE = `text { font: 12px system-ui, sans-serif; fill: #76808c }
.title { font-size: 14px; font-weight: 600 }
.ahead { fill: #2f81f7 } .behind { fill: #db6d28 } line { stroke: #76808c }`;

interface Bar {
  label: string;
  /** log2 of the lead, so that twice as good and half as good are equally long. */
  length: number;
}

/** A panel for each table, with a bar for each row: how many times as good siftql is as Meilisearch. */
export function chartOf(tables: readonly Table[]): string {
  const panels = tables.map(({ rows, columns }) =>
    rows.flatMap((row) => {
      const lead = leadOf(row, columns);
      return lead === undefined || row.label.endsWith(", CPU") ? [] : [{ label: row.label, length: Math.log2(lead) }];
    }),
  );
  const lengths = panels.flat().map(({ length }) => length);
  const [least, most] = [Math.min(0, ...lengths), Math.max(1, ...lengths)];
  const left = LABEL_WIDTH + (least < 0 ? FIGURE_WIDTH : 0);
  const xOf = (length: number): number =>
    Math.round(left + ((length - least) / (most - least)) * (PANEL_WIDTH - FIGURE_WIDTH - left));

  const width = PANEL_WIDTH * panels.length;
  const height = TOP + ROW_HEIGHT * Math.max(...panels.map((bars) => bars.length)) + 8;
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">`,
    "<title>siftql beside Meilisearch</title>",
    `<style>${STYLE}</style>`,
    '<text x="8" y="16">Times as good as Meilisearch, on a log scale. Blue is ahead, orange behind.</text>',
    ...panels.flatMap((bars, n) => [
      `<g transform="translate(${n * PANEL_WIDTH})">`,
      `<text class="title" x="8" y="${TOP - 12}">${tables[n].title}</text>`,
      ...bars.map((bar, row) => barOf(bar, TOP + row * ROW_HEIGHT, xOf)),
      `<line x1="${xOf(0)}" x2="${xOf(0)}" y1="${TOP}" y2="${TOP + bars.length * ROW_HEIGHT}"/>`,
      "</g>",
    ]),
    "</svg>\n",
  ].join("\n");
}

function barOf({ label, length }: Bar, y: number, xOf: (length: number) => number): string {
  const [from, to] = [xOf(Math.min(length, 0)), xOf(Math.max(length, 0))];
  const isAhead = length >= 0;
  const place = isAhead ? `x="${to + 5}"` : `x="${from - 5}" text-anchor="end"`;
  return [
    `<text x="8" y="${y + 15}">${label}</text>`,
    `<rect class="${isAhead ? "ahead" : "behind"}" x="${from}" y="${y + 4}" width="${to - from}" height="14"/>`,
    `<text ${place} y="${y + 15}">${(2 ** length).toFixed(isAhead ? 1 : 2)}×</text>`,
  ].join("");
}
