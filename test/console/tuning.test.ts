import type { Locator, Page } from "playwright-core";
import { describe, expect, onTestFinished, test } from "vitest";
import { parse } from "yaml";
import { planConfig, readConfig } from "../../src/engine/config.ts";
import { application, following } from "../support/application.ts";
import { hasBrowser } from "../support/browser.ts";
import { embeddingService } from "../support/embedding-service.ts";
import { testEngine } from "../support/engine.ts";
import { eventually, focused, openConsole, serverWith, titles } from "./console-page.ts";

const SHOP = [
  { id: 1, name: "Oak desk", note: "Plain", parts: [{ kind: "leg" }] },
  { id: 2, name: "Lamp", note: "Oak" },
  { id: 3, name: "Sofa", note: "With legs that are made of dark oak" },
];

async function openSection(page: Page, name: string): Promise<Locator> {
  await page.locator("summary", { hasText: name }).click();
  return page.getByRole("region", { name, exact: true });
}

function press(page: Page, button: string, title: string): Promise<void> {
  return page.locator(".hit", { hasText: title }).getByRole("button", { name: button, exact: true }).click();
}

describe.skipIf(!hasBrowser)("tuning in the console", () => {
  test("weights, synonyms and strictness change the hits, and show as a file that apply reads", async () => {
    const { origin, engine } = await serverWith({ shop: SHOP });
    const page = await openConsole(origin, "?view=tune&q=oak");
    await eventually(() => titles(page)).toEqual(["Oak desk", "Lamp", "Sofa"]);
    await page.getByRole("slider", { name: "Weight of note" }).press("End");
    await eventually(() => titles(page)).toEqual(["Lamp", "Sofa", "Oak desk"]);

    await page.getByRole("searchbox").fill("couch");
    await page.getByText("Nothing matches").waitFor();
    await (await openSection(page, "Synonyms")).getByRole("textbox").fill("couch => sofa");
    await page.keyboard.press("Enter");
    await eventually(() => titles(page)).toEqual(["Sofa"]);

    await page.getByRole("searchbox").fill("sofa lanp");
    await eventually(() => titles(page)).toHaveLength(2);
    const strictness = await openSection(page, "Strictness");
    await strictness.getByLabel("Forgive typos").uncheck();
    await eventually(() => titles(page)).toEqual(["Sofa"]);
    await strictness.getByLabel("Every word", { exact: true }).check();
    await page.getByText("Nothing matches").waitFor();

    const file = (await openSection(page, "Settings file")).locator("pre");
    const config = readConfig(parse(await file.innerText()), "config");
    expect(config.indexes?.shop).toEqual({
      fields: [{ name: "note", weight: 20 }],
      synonyms: [{ words: ["couch"], to: ["sofa"] }],
      match: "ALL",
      typos: { enabled: false },
    });
    expect(await planConfig(engine, config)).toEqual([]);

    await strictness.getByLabel("Refuse documents").check();
    await file.getByText("strict:").waitFor();
    await engine.write([{ index: "shop", upsert: SHOP }]);
    await expect(engine.write([{ index: "shop", upsert: [{ id: 4, nmae: "Stool" }] }])).rejects.toThrow("nmae");
  });

  test("pinning and hiding make one rule for the query, which goes when they are undone", async () => {
    const { origin, engine } = await serverWith({ shop: SHOP });
    const rules = async () => (await engine.listIndexes())[0].settings.rules;
    const page = await openConsole(origin, "?view=tune&q=oak+-pine");
    await press(page, "Pin", "Sofa");
    await eventually(() => titles(page)).toEqual(["Sofa", "Oak desk", "Lamp"]);
    await press(page, "Hide", "Lamp");
    await eventually(() => titles(page)).toEqual(["Sofa", "Oak desk"]);
    expect(await focused(page)).toBe("Results");
    await page.getByLabel("Position of Sofa").fill("2");
    await page.keyboard.press("Enter");
    await eventually(() => titles(page)).toEqual(["Oak desk", "Sofa"]);
    expect(await rules()).toMatchObject([{ query: "oak", pin: [{ id: "3", position: 2 }], hide: ["2"] }]);

    await page.getByRole("button", { name: "Stop hiding Lamp" }).click();
    await eventually(() => titles(page)).toEqual(["Oak desk", "Sofa", "Lamp"]);
    await press(page, "Unpin", "Sofa");
    await eventually(rules).toEqual([]);
  });

  test("a pin keeps the rest of a rule that was written by hand, and works for the empty search", async () => {
    const { origin, engine } = await serverWith({ shop: SHOP });
    const boosts = [{ filter: { field: "note", eq: "Oak" }, weight: 2 }];
    const rule = { name: "front", query: "", contains: false, boosts, data: { banner: null } };
    await engine.updateIndex("shop", { rules: [rule] });
    const page = await openConsole(origin, "?view=tune");
    await press(page, "Pin", "Sofa");
    await eventually(() => titles(page)).toEqual(["Sofa", "Lamp", "Oak desk"]);
    expect((await engine.listIndexes())[0].settings.rules).toEqual([{ ...rule, pin: [{ id: "3", position: 1 }] }]);
    await page.getByRole("button", { name: "Delete the rule front" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Delete" }).click();
    await eventually(() => titles(page)).toEqual(["Oak desk", "Lamp", "Sofa"]);
  });

  test("it lists what others searched for, and deletes an index once its name is typed", async () => {
    const server = await serverWith({ other: [{ id: 1, name: "Stool" }], shop: SHOP });
    const page = await openConsole(server.origin, "?index=shop&view=tune&q=desk");
    const queries = await openSection(page, "Queries");
    await queries.getByRole("checkbox").check();
    await queries.getByText("Top queries").waitFor();
    for (const query of ["lamp", "piano"])
      await server.graphql(`{ search(index: "shop", query: "${query}") { total } }`);
    const links = (name: string) => queries.getByRole("list", { name }).getByRole("link");
    await eventually(() => links("Without results").allTextContents()).toEqual(["piano"]);
    await links("Top queries").getByText("lamp").click();
    await eventually(() => titles(page)).toEqual(["Lamp"]);

    await page.getByRole("button", { name: "Delete this index" }).click();
    expect(await page.getByRole("button", { name: "Delete", exact: true }).isDisabled()).toBe(true);
    await page.keyboard.type("shop\n");
    await eventually(() => titles(page)).toEqual(["Stool"]);
    expect(await server.engine.listIndexes()).toHaveLength(1);
  });

  test("meaning shows its fault and its progress, finds more once it has vectors, and can be blended out", async () => {
    const service = await embeddingService();
    onTestFinished(service.close);
    const engine = await testEngine(":memory:", { embedding: { url: service.url }, onError: () => {} });
    const page = await openConsole((await serverWith({ shop: SHOP }, { engine })).origin, "?view=tune&q=lantern");
    await page.getByText("Nothing matches").waitFor();
    service.intercept = () => ({ status: 503 });
    const meaning = await openSection(page, "Meaning");
    await meaning.getByRole("checkbox").check();
    await meaning.getByText("0 documents embedded, 3 waiting.").waitFor();
    expect(await meaning.getByRole("alert").innerText()).toContain("503");

    service.intercept = undefined;
    await meaning.getByText("3 documents embedded.").waitFor();
    await eventually(async () => (await titles(page))[0]).toBe("Lamp");
    await meaning.getByRole("slider").press("Home");
    await page.getByText("Nothing matches").waitFor();
    await meaning.getByRole("checkbox").uncheck();
    await eventually(() => page.url()).not.toContain("semantic");
  });

  test("it shows the state of a followed table", async () => {
    const { origin, engine } = await serverWith({});
    const db = application("CREATE TABLE t (id INTEGER PRIMARY KEY, name TEXT); INSERT INTO t VALUES (1, 'Lamp')");
    const follower = await following(engine, db);
    await follower.holds({ 1: { id: 1, name: "Lamp" } });
    const page = await openConsole(origin, "?view=tune");
    const facts = page.getByRole("region", { name: "Followed table" }).getByRole("definition");
    await eventually(() => facts.allTextContents()).toEqual(["Up to date", db.name, "t", expect.any(String)]);
  });
});
