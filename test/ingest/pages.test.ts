import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { inputAt, readInput } from "../../src/ingest/inputs.ts";
import { temporaryPath } from "../support/engine.ts";
import { collect } from "../support/reading.ts";

async function readFolder(files, options) {
  const folder = temporaryPath("pages");
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  const input = await inputAt(folder, {});
  return collect((reading) => readInput(input, reading), options);
}

test("Markdown gives its front matter as fields, and a section for each heading", async () => {
  const markdown = [
    "---\r\ntags: [a, b]\r\ndate: 2024-01-31\r\nserial: 12345678901234567890\r\n---",
    "Before **all**.",
    "# Guide",
    "## Set *up*\nRun [it](https://example.com) & wait.\n```sh\n# no heading\n```",
    "### In C#\nDeep.",
    "Set up\n------\nAgain.",
    "## Last {#end}\nDone.",
  ];
  const { documents } = await readFolder({ "guides/start.md": markdown.join("\n\n") });
  expect(documents).toEqual([
    {
      id: "guides/start.md",
      path: "guides/start.md",
      title: "Guide",
      tags: ["a", "b"],
      date: "2024-01-31",
      serial: "12345678901234567890",
      sections: [
        { text: "Before all.", headings: [] },
        { text: "", headings: ["Guide"], anchor: "guide" },
        { text: "Run it & wait.\n# no heading", headings: ["Guide", "Set up"], anchor: "set-up" },
        { text: "Deep.", headings: ["Guide", "Set up", "In C#"], anchor: "in-c" },
        { text: "Again.", headings: ["Guide", "Set up"], anchor: "set-up-1" },
        { text: "Done.", headings: ["Guide", "Last"], anchor: "end" },
      ],
    },
  ]);
});

test("HTML gives what a reader sees, without navigation", async () => {
  const html = `<head><title>Tea &amp; more</title><meta name="description" content="On tea"><style>p{}</style></head>
    <nav><a href="/">Home</a></nav><h2 id="brew">Brewing<a href="#brew">¶</a></h2><svg/><p>Boil water.</p><script>x()</script>`;
  const { documents } = await readFolder({ "tea.html": html });
  expect(documents).toMatchObject([
    {
      title: "Tea & more",
      description: "On tea",
      sections: [{ text: "Boil water.", headings: ["Brewing"], anchor: "brew" }],
    },
  ]);
});

test("lines may end as on an old Mac", async () => {
  expect((await readFolder({ "a.md": "---\rtitle: A\r---\rText." })).documents).toMatchObject([{ title: "A" }]);
});

test("text files are read in any encoding, and hidden and other files are not", async () => {
  const files = {
    "note.txt": Buffer.from("Café\r\n", "latin1"),
    ".git/a.md": "x",
    "node_modules/b.md": "x",
    "c.png": "x",
  };
  expect((await readFolder(files)).documents).toEqual([
    { id: "note.txt", path: "note.txt", title: "note", text: "Café" },
  ]);
  await expect(readFolder({ "a.csv": "x" })).rejects.toThrow(/no Markdown, HTML or text files/);
});

test("bad front matter is named by file and line, and can be skipped", async () => {
  const files = { "bad.md": "---\ntitle: a\ntitle: b\n---\n", "good.md": "---\ntitle: Good\n---\n# Other" };
  await expect(readFolder(files)).rejects.toThrow(/bad\.md, line 3: the front matter is not valid YAML/);
  const { documents, skipped } = await readFolder(files, { skipBad: true });
  expect(documents.map(({ title }) => title)).toEqual(["Good"]);
  expect(skipped).toHaveLength(1);
});

test("an id in front matter need be unique only within its folder", async () => {
  const page = "---\nid: setup\n---\nText.";
  const { documents } = await readFolder({ "docs/a.md": page, "old/v1/a.md": page });
  expect(documents.map(({ id }) => id)).toEqual(["setup", "old/v1/setup"]);
});

test.each([
  [
    "a.md",
    '{{< tabs >}}\n{{% tab name="a"\n  %}}\nBoil [it]({{< ref "b" >}}).\n{{% /tab %}}\n{{< /tabs >}}',
    "Boil it.",
  ],
  ["a.md", "{{< highlight go >}}\n# x *y*\n{{< /highlight >}}\n\n{{</* shown */>}}", "# x *y*\n{{< shown >}}"],
  ["a.md", "{% include a.html %}Boil.{% comment %}No.{% endcomment %}\n{: .note }", "Boil."],
  ["a.md", ":::tip[Mind]\n\nBoil.\n\n:::", "Mind\nBoil."],
  ["a.md", "Use `{% if %}` or {a}.\n\nimport duties apply", "Use {% if %} or {a}.\nimport duties apply"],
  ["a.md", "import Tabs from '@theme/Tabs';\n\n<Tabs values={[{a: 1}]}>Boil.</Tabs>", "Boil."],
  [
    "a.mdx",
    "export const P = ({c}) => {\n  a();\n\n  return <b>it's {c}</b>;\n};\n\nA <P>gold</P> badge.",
    "A gold badge.",
  ],
  ["a.mdx", '<Tab\n  on={() => a > "}"}\n  label="a > b">\n    **Boil** it{/* it\'s no */}.\n</Tab>', "Boil it."],
  [
    "a.mdx",
    "```js\nimport a from 'a';\n<A b={1} />\n```\n\n`<B/>` if 1 < 2 {",
    "import a from 'a'; <A b={1} />\n<B/> if 1 < 2 {",
  ],
])("a site generator's syntax is left out of %s: %j", async (name, source, text) => {
  const [{ sections }] = (await readFolder({ [name]: source })).documents;
  expect(sections.map((section) => section.text.replace(/\s/g, " "))).toEqual([text.replace(/\s/g, " ")]);
});

test("Hugo's TOML and JSON front matter give fields", async () => {
  const files = { "a.md": '+++\ntitle = "A"\ndate = 2024-01-31\n+++\nText.', "b.md": '{\n"title": "B"\n}\nText.' };
  const sections = [{ text: "Text." }];
  expect((await readFolder(files)).documents).toMatchObject([
    { title: "A", date: "2024-01-31", sections },
    { title: "B", sections },
  ]);
  await expect(readFolder({ "c.md": "+++\ntitle = \n+++\n" })).rejects.toThrow(/line 2: .*not valid TOML/);
});
