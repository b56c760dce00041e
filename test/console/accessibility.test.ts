import axe from "axe-core";
import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { hasBrowser } from "../support/browser.ts";
import { catalogue, drop, eventually, focused, openConsole, serverWith, titles } from "./console-page.ts";

const PHONE = { viewport: { width: 340, height: 700 }, isMobile: true, hasTouch: true };

async function violations(page: Page): Promise<string[]> {
  await eventually(() => page.locator("[aria-busy=true]").count()).toBe(0);
  if (!(await page.evaluate("window.axe"))) await page.evaluate(axe.source);
  const results: axe.AxeResults = await page.evaluate("axe.run({ resultTypes: ['violations'], preload: false })");
  return results.violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

describe.skipIf(!hasBrowser)("the console for everyone", () => {
  test.each(["light", "dark"] as const)(
    "axe finds no fault in the %s theme, contrast included",
    async (colorScheme) => {
      const { origin } = await serverWith({ products: catalogue });
      const page = await openConsole(origin, "?q=dimable&is.category=Lighting&near=50,10", { colorScheme });
      await page.getByRole("button", { name: "Why #1?" }).click();
      await page.getByRole("button", { name: "JSON" }).last().click();
      await page.locator(".hit pre").waitFor();
      expect(await violations(page)).toEqual([]);
      await page.getByRole("link", { name: "Tune" }).click();
      await page.getByRole("button", { name: "Pin", exact: true }).first().click();
      await page.getByText("Pinned", { exact: true }).waitFor();
      for (const summary of await page.locator(".section:not([open]) summary").elementHandles()) await summary.click();
      await page.getByRole("region", { name: "siftql.yaml" }).waitFor();
      expect(await violations(page)).toEqual([]);
      await page.getByRole("link", { name: "Storage" }).click();
      await page.getByText("Where the bytes go").waitFor();
      expect(await violations(page)).toEqual([]);
      await drop(page, { "days.csv": "id,day\n1,1/2/2024\n1,2/1/2024\n" });
      await page.getByRole("cell").first().waitFor();
      expect(await violations(page)).toEqual([]);
    },
  );

  test("the keyboard reaches the search box and the hits, and a dialog gives the focus back", async () => {
    const { origin } = await serverWith({ products: catalogue });
    const page = await openConsole(origin, "?q=chair");
    const focus = page.locator(":focus");
    await page.getByRole("button", { name: "Copy as GraphQL" }).press("Enter");
    await eventually(() => focus.textContent()).toBe("Copy");
    await page.keyboard.press("Escape");
    await eventually(() => focus.textContent()).toBe("Copy as GraphQL");

    await page.keyboard.type("/harbour lamp");
    await eventually(async () => (await titles(page))[0]).toBe("Harbour Floor Lamp");
    await page.keyboard.press("ArrowDown");
    expect(await focus.getByRole("heading").textContent()).toBe("Harbour Floor Lamp");
    await page.keyboard.press("ArrowUp");
    expect(await focus.inputValue()).toBe("harbour lamp");
  });

  test("the focus goes from a removed chip to the next, and from the last to the results", async () => {
    const { origin } = await serverWith({ products: catalogue });
    const page = await openConsole(origin, "?is.category=Lighting&max.price=100");
    await page.getByRole("button", { name: "Remove the filter Category: Lighting" }).press("Enter");
    await eventually(() => focused(page)).toBe("Remove the filter Price: up to 100");
    await page.keyboard.press("Enter");
    await eventually(() => focused(page)).toBe("Results");
  });

  test("a phone needs no sideways scrolling, whatever the data, and remembers the chosen theme", async () => {
    const long = "x".repeat(100);
    const wide = [1, 2, 3, 4].map((id) => ({
      id,
      name: long + id,
      [long]: id % 2,
      tags: [`${id % 2}${"y".repeat(50)}`],
    }));
    const { origin } = await serverWith({ [long]: wide });
    const page = await openConsole(origin, "", { ...PHONE, colorScheme: "light" });
    const width = () => page.evaluate(() => document.documentElement.scrollWidth);
    await page.getByRole("button", { name: "Filters" }).tap();
    await page.getByRole("checkbox").first().tap();
    await page.getByRole("dialog", { name: "Filters" }).getByText("2 results").waitFor();
    await page.getByRole("button", { name: "Show results" }).tap();
    await page.getByRole("button", { name: "Filters 1" }).waitFor();
    expect(await titles(page)).toHaveLength(2);
    expect(await width()).toBe(PHONE.viewport.width);
    await page.getByRole("link", { name: "Storage" }).tap();
    await page.getByText("Where the bytes go").waitFor();
    expect(await width()).toBe(PHONE.viewport.width);

    await page.getByRole("button", { name: "Switch between light and dark" }).tap();
    await page.reload();
    await eventually(() => page.evaluate(() => getComputedStyle(document.body).colorScheme)).toBe("dark");
  });
});
