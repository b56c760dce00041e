import { gzipSync } from "node:zlib";
import type { Locator, Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { hasBrowser } from "../support/browser.ts";
import { exported } from "../support/engine.ts";
import { catalogue, drop, eventually, openConsole, serverWith, titles, total } from "./console-page.ts";

function importButton(page: Page): Locator {
  return page.getByRole("dialog").getByRole("button", { name: /^Import/ });
}

function columns(page: Page): Promise<string[]> {
  return page.getByRole("columnheader").allTextContents();
}

describe.skipIf(!hasBrowser)("importing in the console", () => {
  test("the welcome offers the example catalogue, and the search box has the focus afterwards", async () => {
    const page = await openConsole((await serverWith({})).origin);
    await page.getByRole("button", { name: "Try the example catalogue" }).click();
    await importButton(page).click();
    await page.getByRole("button", { name: "Start searching" }).click();
    await eventually(() => total(page)).toBe(`${catalogue.length} results`);
    await page.locator(".search-box :focus").waitFor();
  });

  test("what a file leaves open is asked, and the preview follows the answers", async () => {
    const { origin, engine } = await serverWith({});
    const page = await openConsole(origin);
    const tags = ["red, oak", "oak, tall", "tall, red", "red, oak, tall", "oak, red", "tall, oak"];
    const rows = tags.map((list, n) => `s${n};${n + 1}/1/2024;${n + 1},250;${list}`);
    await drop(page, { "Spring sale.csv": ["sku;day;price;tags", ...rows].join("\n") });
    await eventually(() => columns(page)).toEqual(["sku text", "day date", "price number", "tags text"]);
    expect(await importButton(page).isDisabled()).toBe(true);
    expect(await page.getByRole("dialog").innerText()).not.toMatch(/\?\w+=|--\w|request body/);

    await page.getByRole("radio", { name: "2024-02-01" }).check();
    await page.getByRole("radio", { name: "1.25" }).check();
    await page.getByLabel(/Does "tags" hold lists/).check();
    await eventually(() => columns(page)).toContain("tags text list");
    await page.getByLabel("Id column").selectOption("sku");
    await importButton(page).click();
    await page.getByText("Imported 6 documents from Spring sale.csv into Spring-sale.").waitFor();
    const [, second] = await exported(engine, "Spring-sale");
    expect(second).toEqual({ sku: "s1", day: "2024-02-01", price: 2.25, tags: ["oak", "tall"] });
  });

  test("repeated ids are reported, and can be grouped instead", async () => {
    const { origin, engine } = await serverWith({});
    const page = await openConsole(origin);
    const file = "id,name,size\n1,Cap,S\n1,Cap,M\n2,Hat,S\n2,Hat,M\n3,Bag,S\n3,Bag,M\n";
    await drop(page, { "last.csv": file, "grouped.csv": file });
    const grouped = page.getByRole("group", { name: "grouped.csv" });
    await grouped.getByText(/3 ids came more than once/).waitFor();
    await grouped.getByLabel("Group rows by").selectOption("id");
    await page.getByRole("button", { name: "Import 2 files" }).click();
    await eventually(() => page.getByRole("dialog").getByRole("status").allTextContents()).toEqual([
      expect.stringMatching(
        /^Imported 3 documents from last.csv into last\. 3 ids came more than once \(“1”, “2”, “3”\)/,
      ),
      expect.stringMatching(/^Imported 3 documents from grouped.csv into grouped\.\s*$/),
    ]);
    expect((await exported(engine, "grouped"))[0]).toMatchObject({ variants: [{ size: "S" }, { size: "M" }] });
  });

  test("a file can replace an index's documents, and give its fields new types", async () => {
    const { origin, engine } = await serverWith({ shop: [{ id: 1, name: "Lamp", price: "n/a" }] });
    const page = await openConsole(origin);
    await drop(page, { "mended.csv": "id,name,price\n2,Chair,40\n3,Stool,25" });
    const name = page.getByLabel("Into the index");
    expect(await name.evaluate(({ list }: HTMLInputElement) => list?.options[0].value)).toBe("shop");
    await name.fill("shop");
    await page.getByLabel("Replace the 1 document now in shop").check();
    await page.getByText("“price” is number in this file, but stays text in shop.").waitFor();
    await page.getByLabel("Take the fields’ types from this file").check();
    await importButton(page).click();
    await eventually(() => titles(page)).toEqual(["Chair", "Stool"]);
    const [{ fields }] = await engine.listIndexes();
    expect(fields).toContainEqual(expect.objectContaining({ name: "price", type: "NUMBER" }));
  });

  test("a file goes into the open index if that is empty, and Cancel abandons its import", async () => {
    const { origin, engine } = await serverWith({});
    await engine.createIndex("stock");
    const page = await openConsole(origin);
    await page.getByText("No documents yet").waitFor();
    const isImport = (url: URL): boolean => url.pathname.endsWith("/documents") && !url.searchParams.has("preview");
    await page.route(isImport, () => {}, { times: 1 });
    await drop(page, { "first.csv": "id,name\n1,Kettle\n" });
    const sent = page.waitForRequest((request) => isImport(new URL(request.url())));
    await importButton(page).click();
    const request = await sent;
    await page.getByRole("button", { name: "Cancel" }).click();
    await eventually(() => request.failure()?.errorText).toBe("net::ERR_ABORTED");

    await drop(page, { "second.csv": "id,name\n2,Teapot\n" });
    await importButton(page).click();
    await eventually(() => titles(page)).toEqual(["Teapot"]);
    expect((await engine.listIndexes()).map(({ name }) => name)).toEqual(["stock"]);
  });

  test("a fault names the file and the control that mends it, as does an unknown encoding", async () => {
    const { origin, engine } = await serverWith({});
    const page = await openConsole(origin);
    await page.getByRole("button", { name: "Import" }).click();
    const buffer = gzipSync(Buffer.from("id,name\n1,\xd7\xe0\xe9\n2,Pot,lid\n3,Cup\n", "latin1"));
    const picker = page.getByRole("dialog").getByLabel("Choose files");
    await picker.setInputFiles({ name: "export.csv.gz", mimeType: "application/gzip", buffer });
    await page.getByLabel("Which encoding is the file in?").selectOption("windows-1251");
    await page.getByRole("cell", { name: "Чай" }).waitFor();
    await importButton(page).click();
    expect(await page.getByRole("alert").innerText()).toMatch(
      /^export.csv.gz, line 3: 3 cells, but the header has 2\..* See “Skip rows that cannot be read”\.$/,
    );
    expect(await engine.listIndexes()).toEqual([]);

    await page.getByLabel("Skip rows that cannot be read").check();
    await importButton(page).click();
    await page.getByText("Imported 2 documents from export.csv.gz into export. Skipped 1 row.").waitFor();
  });
});
