import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { describe, expect, test } from "vitest";
import { hasBrowser } from "../support/browser.ts";
import { catalogue, eventually, focused, openConsole, serverWith, titles, total } from "./console-page.ts";

const SHOP = [
  { id: 1, name: "Desk lamp", brand: "Acme", price: 20, added: "2024-01-10T09:00:00Z" },
  { id: 2, name: "Floor lamp", brand: "Zenith", price: 90, added: "2024-02-10T15:00:00Z" },
  { id: 3, name: "Oak table", brand: "Acme", price: 300, added: "2024-03-10T09:00:00Z" },
  { id: 4, name: "Walnut table", brand: "Zenith", price: 450, added: "2024-04-10T09:00:00Z" },
];

describe.skipIf(!hasBrowser)("searching in the console", () => {
  test("typing searches, marks the words and offers a correction; a hit shows its score and its JSON", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin);
    await page.getByRole("searchbox", { name: "Search shop" }).pressSequentially("walnot");
    await page.getByRole("link", { name: "walnut" }).click();
    await eventually(() => titles(page)).toEqual(["Walnut table"]);
    expect(await page.locator("mark").allTextContents()).toEqual(["Walnut"]);
    expect(await page.getByRole("searchbox").inputValue()).toBe("walnut");

    await page.getByRole("button", { name: "Why #1?" }).click();
    const why = page.getByRole("region", { name: "Why it ranks here" });
    await why.getByRole("rowheader", { name: /^"walnut" Matches "Walnut" in name\. 1 document matches it/ }).waitFor();
    const [score, ...parts] = (await why.locator(".number").allTextContents()).map(Number).reverse();
    expect(parts.reduce((sum, part) => sum + part)).toBeCloseTo(score, 2);

    await page.getByRole("button", { name: "JSON" }).click();
    expect(JSON.parse(await page.getByRole("region", { name: "Document 4" }).innerText())).toEqual(SHOP[3]);
  });

  test("facets, ranges and the sort narrow and order the hits, and survive a reload and Back", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin);
    await page.getByLabel("Sort by").selectOption({ label: "Price, high to low" });
    await page.getByRole("checkbox", { name: "Acme 2" }).check();
    await eventually(() => titles(page)).toEqual(["Oak table", "Desk lamp"]);
    await page.getByRole("checkbox", { name: "Zenith 2" }).check();
    await page.getByLabel("Price from").fill("90");
    await page.keyboard.press("Enter");
    await page.getByLabel("Added to").fill("2024-03-10");
    await eventually(() => titles(page)).toEqual(["Oak table", "Floor lamp"]);

    await page.reload();
    await eventually(() => titles(page)).toEqual(["Oak table", "Floor lamp"]);
    await page.goBack();
    await eventually(() => titles(page)).toEqual(["Walnut table", "Oak table", "Floor lamp"]);
    await page.getByRole("button", { name: "Clear all" }).click();
    await eventually(() => total(page)).toBe("4 results");
    await page.getByRole("slider", { name: "Price, upper end" }).press("Home");
    await eventually(() => titles(page)).toEqual(["Desk lamp"]);
  });

  test("pages follow each other, a long facet can be searched, and any field can become a filter", async () => {
    const items = Array.from({ length: 45 }, (_, id) => ({ id, name: `Item ${id}`, shelf: `shelf${id % 9}` }));
    const { origin } = await serverWith({ first: SHOP, items });
    const page = await openConsole(origin);
    await page.getByLabel("Index").selectOption("items");
    await page.getByRole("link", { name: "Page 3" }).click();
    expect(await focused(page)).toBe("Results");
    await eventually(() => titles(page)).toEqual(["Item 40", "Item 41", "Item 42", "Item 43", "Item 44"]);

    await page.getByRole("button", { name: "4 more" }).click();
    await eventually(() => focused(page)).toBe("Find a value of Shelf");
    await page.keyboard.type("shelf8");
    await eventually(() => page.getByRole("checkbox").count()).toBe(1);
    await page.getByRole("checkbox").check();
    await page.getByLabel("Add a filter").press("ArrowDown");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("ArrowUp");
    expect(await page.getByRole("group").count()).toBe(1);
    await page.getByRole("button", { name: "Add", exact: true }).click();
    await page.getByLabel("Id to").fill("20");
    await page.keyboard.press("Enter");
    await eventually(() => titles(page)).toEqual(["Item 8", "Item 17"]);
    await page.getByRole("button", { name: "Remove the filter Id", exact: true }).click();
    await eventually(() => total(page)).toBe("5 results");
    expect(await page.getByRole("group").count()).toBe(1);
    expect(await focused(page)).toBe("Filters");
  });

  test("a long facet says how many values it leaves out, and a link's bad page and sort are mended", async () => {
    const items = Array.from({ length: 130 }, (_, id) => ({ id, name: `Item ${id}`, shelf: `shelf${id % 65}` }));
    const { origin } = await serverWith({ items });
    const page = await openConsole(origin, "?page=1e21&sort=nothing:asc&group=nothing&near=1,2&view=nowhere");
    await eventually(() => titles(page)).toHaveLength(10);
    expect(new URL(page.url()).search).toBe("?index=items&page=7");
    await page.getByRole("button", { name: "60 more" }).click();
    await page.getByText("15 more. Type above to find them.").waitFor();
  });

  test("Back restores the last search with its sort and page, and a typed word is one step", async () => {
    const items = Array.from({ length: 45 }, (_, id) => ({ id, name: `Item ${id}` }));
    const { origin } = await serverWith({ items: [...items, { id: 99, name: "Lamp" }, { id: 98, name: "Desk" }] });
    const page = await openConsole(origin, "?index=items&q=item&sort=id:asc&page=3");
    await page.clock.setFixedTime(0);
    const box = page.getByRole("searchbox");
    for (const word of ["lamp", "desk"]) {
      await box.selectText();
      await box.pressSequentially(word);
    }
    await eventually(() => titles(page)).toEqual(["Desk"]);
    await page.goBack();
    await eventually(() => titles(page)).toEqual(["Lamp"]);
    await page.goBack();
    await eventually(() => titles(page)).toEqual(["Item 40", "Item 41", "Item 42", "Item 43", "Item 44"]);
    expect(await box.inputValue()).toBe("item");
  });

  test("partial matches stand apart with their missing words, unless the index asks for every word", async () => {
    const { origin, engine } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin, "?q=oak+table");
    await eventually(() => titles(page)).toEqual(["Oak table", "Walnut table"]);
    const partial = page.getByRole("list", { name: "Partial matches" });
    expect(await partial.locator("h2, .missing").allTextContents()).toEqual(["Walnut table", "Missing: oak"]);
    await engine.updateIndex("shop", { match: "ALL" });
    await eventually(() => titles(page)).toEqual(["Oak table"]);
  });

  test("groups show their best hits and counts, and lead to all the hits of one", async () => {
    const items = Array.from({ length: 6 }, (_, id) => ({ id, name: `Lamp ${id}`, brand: id < 5 ? "Acme" : "Zenith" }));
    const page = await openConsole((await serverWith({ items })).origin, "?q=lamp&sort=id:desc");
    await page.getByLabel("Group by").selectOption("brand");
    await eventually(() => total(page)).toBe("6 results, 2 groups");
    expect(await page.locator(".results h2").allTextContents()).toEqual([
      "Zenith",
      "Lamp 5",
      "Acme",
      "Lamp 4",
      "Lamp 3",
      "Lamp 2",
    ]);
    await page.getByRole("button", { name: "Why #2?" }).click();
    await page.getByText('Matches "Lamp" in name.').waitFor();
    await page.getByRole("link", { name: "Show all 5" }).click();
    await eventually(() => titles(page)).toEqual(["Lamp 4", "Lamp 3", "Lamp 2", "Lamp 1", "Lamp 0"]);
  });

  test("after a failed request the old hits are marked as old, and it can be tried again", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin, "?q=oak");
    await eventually(() => titles(page)).toEqual(["Oak table"]);
    await page.getByText("Live", { exact: true }).waitFor();
    await page.route("**/graphql", (route) => route.abort());
    await page.getByRole("searchbox").fill("walnut");
    await page.getByText("These are old results").waitFor();
    expect([await titles(page), await total(page)]).toEqual([["Oak table"], ""]);
    await page.unroute("**/graphql");
    await page.getByRole("button", { name: "Try again" }).click();
    await eventually(() => titles(page)).toEqual(["Walnut table"]);
    expect(await page.locator(".old, [role=alert]").count()).toBe(0);
  });

  test("a search near a hit or a point gives distances, a radius and a plot with north up", async () => {
    const place = (name: string, lat: number, lng: number) => ({ id: name, name, at: { lat, lng } });
    const { origin } = await serverWith({
      isles: [place("Far", 0, 170), place("North", 1, 179.9), place("Home", 0, 179.9), place("East", 0, -179.6)],
    });
    const page = await openConsole(origin, "?q=home");
    await page.getByRole("link", { name: "Near this" }).click();
    await eventually(() => titles(page)).toEqual(["Home", "East", "North", "Far"]);
    await page.getByLabel("Radius in km").fill("200");
    await page.keyboard.press("Enter");
    await eventually(() => page.locator(".distance").allTextContents()).toEqual(["0 m", "55.6 km", "111 km"]);
    const dots = await page
      .locator(".plot .dot")
      .evaluateAll((all: SVGGElement[]) =>
        all.map(({ transform }) => transform.baseVal[0].matrix).map(({ e, f }) => `${Math.round(e)} ${Math.round(f)}`),
      );
    expect(dots).toEqual(["0 -112", "56 0", "0 0"]);

    const point = page.getByLabel("Latitude, longitude");
    await point.fill("170, 0");
    await page.keyboard.press("Enter");
    expect(await point.evaluate((input: HTMLInputElement) => input.validationMessage)).toContain("latitude up to 90");
    await point.fill("0.5 170");
    await page.keyboard.press("Enter");
    await eventually(() => titles(page)).toEqual(["Far"]);
  });

  test("a slow answer to an earlier keystroke never replaces a later one", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin);
    await eventually(() => total(page)).toBe("4 results");
    // This fetch ignores its abort signal, as an answer that has already arrived does.
    const slow = await page.evaluateHandle(() => {
      const plainFetch = fetch;
      const held: (() => void)[] = [];
      window.fetch = async (url, init) => {
        if (!String(init?.body).includes('"query":"lamp"')) return plainFetch(url, init);
        const body = await (await plainFetch(url, { ...init, signal: null })).json();
        await new Promise<void>((release) => held.push(release));
        return Object.assign(new Response(), { json: async () => body });
      };
      return held;
    });
    await page.getByRole("searchbox").fill("lamp");
    await eventually(() => slow.evaluate((held) => held.length)).toBe(1);
    await page.getByRole("searchbox").fill("oak");
    await eventually(() => titles(page)).toEqual(["Oak table"]);
    await slow.evaluate(([release]) => {
      release();
      return new Promise((painted) => requestAnimationFrame(() => requestAnimationFrame(painted)));
    });
    expect(await titles(page)).toEqual(["Oak table"]);
  });

  test("a search that the server refuses shows its words, and the filter at fault can be removed", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin, "?is.brnad=Acme");
    expect(await page.getByRole("alert").innerText()).toContain('Did you mean "brand"?');
    await page.getByRole("button", { name: "Remove the filter Brnad: Acme" }).click();
    await eventually(() => total(page)).toBe("4 results");
    expect(await page.getByRole("alert").count()).toBe(0);
  });

  test("an index that is too large to count in time is searched without facets", async () => {
    const { origin } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin, "?q=oak");
    const json = { data: null, errors: [{ message: "Too slow.", extensions: { code: "TIMEOUT" } }] };
    await page.route("**/graphql", (route) =>
      route.request().postData()?.includes("limit: 0") ? route.fulfill({ json }) : route.continue(),
    );
    await page.reload();
    await eventually(() => titles(page)).toEqual(["Oak table"]);
    expect(await page.getByRole("checkbox").count()).toBe(0);
  });

  test("the copied query and curl command find what the page shows, and GraphiQL opens with the query", async () => {
    const server = await serverWith({ products: catalogue });
    const search = `?q=${encodeURIComponent(`lamp -"it's $(x) \\"`)}&is.category=Lighting&max.price=100&sort=price:desc`;
    const page = await openConsole(server.origin, search, { permissions: ["clipboard-read", "clipboard-write"] });
    await page.locator(".hit").first().waitFor();
    const shown = await titles(page);
    expect(shown.length).toBeGreaterThan(1);
    const namesIn = ({ data }) => data.search.hits.map(({ document }) => document.data.name);
    async function copy(form: string): Promise<string> {
      await page.getByRole("button", { name: form }).click();
      await page.getByRole("button", { name: "Copy", exact: true }).click();
      await page.getByText("Copied").waitFor();
      return page.evaluate(() => navigator.clipboard.readText());
    }

    await page.getByRole("button", { name: "Copy as GraphQL" }).click();
    const query = await copy("Query");
    expect(namesIn(await server.graphql(query))).toEqual(shown);
    const { stdout } = await promisify(execFile)("sh", ["-c", `${await copy("curl")} --noproxy '*'`]);
    expect(namesIn(JSON.parse(stdout))).toEqual(shown);

    const subscription = await copy("Subscription");
    const opened = page.waitForEvent("popup");
    await page.getByRole("link", { name: "Open in GraphiQL" }).click();
    const graphiql = await opened;
    await graphiql.getByText("liveSearch").first().waitFor();
    expect(subscription).toMatch(/^subscription \{\s+liveSearch\(/);
  });
});
