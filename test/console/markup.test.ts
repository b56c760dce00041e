import { describe, expect, test } from "vitest";
import { hasBrowser } from "../support/browser.ts";
import { eventually, openConsole, serverWith, titles } from "./console-page.ts";

const TITLE = `<img src=x onerror="document.title='ran'"> <mark>lamp</mark> &amp; &lt;b&gt;`;
const TEXT = "</p><script>document.title='ran'</script><u>A lamp</u> with a <a href='javascript:void 0'>link</a>";
const FIELD = '<i>"odd" \\ field</i>';
const VALUE = '<b onclick="x()">bold</b>';
const ELEMENTS = "main :is(img, script, u, i, b, [href^=javascript])";

const documents = ["<u>1</u>", "2", "3", "4"].map((id, at) => ({
  id,
  title: at === 0 ? TITLE : `Chair ${id}`,
  text: TEXT.replace("lamp", at === 0 ? "lamp" : "chair"),
  [FIELD]: at < 2 ? VALUE : "plain",
  ["__proto__"]: at < 2 ? "constructor" : "toString",
}));

describe.skipIf(!hasBrowser)("markup in documents", () => {
  test("stays text in hits, facets, filters, explanations, JSON, changes and fields", async () => {
    const { origin, engine } = await serverWith({ odd: documents });
    const page = await openConsole(origin);
    await page.getByRole("checkbox", { name: VALUE }).check();
    await page.getByRole("checkbox", { name: "constructor" }).check();
    await page.getByRole("searchbox").fill('"<u>a lamp" OR lamp');
    await eventually(() => titles(page)).toEqual([TITLE]);
    expect(await page.locator(".hit > p").textContent()).toBe(TEXT);
    expect(await page.locator(".hit h2 mark").allTextContents()).toEqual(["lamp"]);
    await page.getByRole("button", { name: "Why #1?" }).click();
    expect(await page.locator(ELEMENTS).count()).toBe(0);

    await page.getByRole("button", { name: "JSON" }).click();
    expect(await page.locator(".hit pre").textContent()).toBe(JSON.stringify(documents[0], null, 2));
    expect(await page.locator(ELEMENTS).count()).toBe(0);

    await page.getByRole("link", { name: "Storage" }).click();
    await page.getByRole("rowheader", { name: FIELD }).waitFor();
    expect(await page.locator(ELEMENTS).count()).toBe(0);

    await page.getByRole("link", { name: "Changes" }).click();
    await engine.write([{ index: "odd", delete: ["<u>1</u>"] }]);
    await page.getByText("<u>1</u>").waitFor();
    expect(await page.locator(ELEMENTS).count()).toBe(0);
    expect(await page.title()).toBe("odd · siftql");
  });

  test("could not run even if it became an element", async () => {
    const response = await fetch((await serverWith({})).origin);
    const policy = response.headers.get("content-security-policy");
    expect(policy).toContain("default-src 'self'");
    expect(policy).not.toContain("unsafe");
  });
});
