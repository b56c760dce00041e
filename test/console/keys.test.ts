import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { hasBrowser } from "../support/browser.ts";
import { engineWith } from "../support/engine.ts";
import { startServer } from "../support/server.ts";
import { eventually, openConsole, serverWith, titles } from "./console-page.ts";

const adminKey = "an-admin-key-for-the-console-tests";
const AS_ADMIN = { authorization: `Bearer ${adminKey}` };
const notes = [
  { id: 1, title: "Acme's plan", tenant: "acme" },
  { id: 2, title: "Zenith's plan", tenant: "zenith" },
];

async function enterKey(page: Page, key: string): Promise<void> {
  await page.getByLabel("Key", { exact: true }).fill(key);
  await page.keyboard.press("Enter");
}

describe.skipIf(!hasBrowser)("the console of a server with keys", () => {
  test("asks for a key, refuses a wrong one, and keeps the right one out of the address until forgotten", async () => {
    const page = await openConsole((await serverWith({ notes }, { adminKey })).origin);
    await enterKey(page, "wrong");
    await page.getByRole("alert").waitFor();
    await enterKey(page, adminKey);
    await page.getByText("Live", { exact: true }).waitFor();
    await page.reload();
    await eventually(() => titles(page)).toEqual(["Acme's plan", "Zenith's plan"]);
    expect(page.url()).not.toContain(adminKey);

    await page.getByRole("button", { name: "API key" }).click();
    await page.getByRole("button", { name: "Forget the current key" }).click();
    await page.getByRole("heading", { name: "This server needs a key" }).waitFor();
    expect(await titles(page)).toEqual([]);
  });

  test("a key with a filter searches its share, is told what it may not see, and is shut out once revoked", async () => {
    const server = await serverWith({ notes }, { adminKey });
    const { data } = await server.graphql(
      'mutation { createKey(name: "a", role: SEARCH, filter: { field: "tenant", eq: "acme" }) { secret key { id } } }',
      {},
      AS_ADMIN,
    );
    const page = await openConsole(server.origin, "?q=plan");
    await enterKey(page, data.createKey.secret);
    await eventually(() => titles(page)).toEqual(["Acme's plan"]);
    await page.getByRole("button", { name: "Why #1?" }).click();
    await page.getByText("This key may not see the parts of a score").waitFor();
    expect(await page.getByRole("alert").count()).toBe(0);
    expect(await page.getByRole("button", { name: "Import" }).count()).toBe(0);
    const views = page.getByRole("navigation", { name: "Views" }).getByRole("link");
    expect(await views.allTextContents()).toEqual(["Search", "Changes", "Storage"]);

    await page.getByRole("link", { name: "Storage" }).click();
    expect(await page.getByRole("main").getByRole("status").innerText()).toContain("filter");
    expect(await page.getByRole("rowheader").allTextContents()).toEqual(["id", "title", "tenant"]);

    await server.graphql("mutation ($id: ID!) { revokeKey(id: $id) }", data.createKey.key, AS_ADMIN);
    await page.getByRole("heading", { name: "This server needs a key" }).waitFor();
  });

  test("asks again when the server comes back with another admin key, and claims no outage", async () => {
    const engine = await engineWith("notes", notes);
    const first = await startServer({ engine, adminKey });
    const page = await openConsole(first.origin);
    await enterKey(page, adminKey);
    await page.getByText("Live", { exact: true }).waitFor();
    await first.close();
    await serverWith({}, { engine, adminKey: `${adminKey}-changed` }, Number(new URL(first.origin).port));
    await page.getByRole("heading", { name: "This server needs a key" }).waitFor();
    expect(await page.locator("body").innerText()).not.toMatch(/cannot be reached|Reconnecting|plan/);
  });

  test("an admin creates a key, sees its secret once, and revokes it", async () => {
    const server = await serverWith({ notes }, { adminKey });
    const page = await openConsole(server.origin, "?view=keys");
    await enterKey(page, adminKey);
    await page.getByLabel("Name").fill("Acme");
    await page.getByLabel("Only documents").fill("null");
    await page.getByRole("button", { name: "Create key" }).click();
    await page.getByText("The filter must be a JSON object").waitFor();
    await page.getByLabel("Only documents").fill('{ "field": "tenant", "eq": "acme" }');
    await page.getByRole("button", { name: "Create key" }).click();
    const authorization = `Bearer ${await page.getByRole("region", { name: "Secret" }).innerText()}`;
    const search = () => server.graphql('{ search(index: "notes") { total } }', {}, { authorization });
    expect(await search()).toEqual({ data: { search: { total: 1 } } });

    await page.keyboard.press("Escape");
    await page.getByRole("button", { name: "Revoke Acme" }).click();
    await page.getByRole("dialog").getByRole("button", { name: "Revoke" }).click();
    await page.getByText("No key has been created.").waitFor();
    expect(await search()).toMatchObject({ errors: [{ extensions: { code: "UNAUTHENTICATED" } }] });
  });

  test("with public search it needs no key", async () => {
    const page = await openConsole((await serverWith({ notes }, { adminKey, publicSearch: true })).origin, "?q=zenith");
    await eventually(() => titles(page)).toEqual(["Zenith's plan"]);
    await page.getByText("Live", { exact: true }).waitFor();
    expect(await page.getByRole("alert").count()).toBe(0);
  });
});
