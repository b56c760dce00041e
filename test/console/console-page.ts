import { readFileSync } from "node:fs";
import type { BrowserContextOptions, Page } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import type { JsonObject } from "../../src/core/json.ts";
import type { GatewayOptions } from "../../src/server/options.ts";
import { launchBrowser } from "../support/browser.ts";
import { perFile } from "../support/per-file.ts";
import { startServer, type TestServer } from "../support/server.ts";

export const catalogue: JsonObject[] = JSON.parse(
  readFileSync(new URL("../../examples/products.json", import.meta.url), "utf8"),
);

const PATIENCE_MS = 30_000;

const browser = perFile(launchBrowser);

/** A server with these indexes, for one test. */
export async function serverWith(
  indexes: Record<string, JsonObject[]>,
  options?: Partial<GatewayOptions>,
  port?: number,
): Promise<TestServer> {
  const server = await startServer(options, port);
  onTestFinished(() => server.close());
  for (const [index, upsert] of Object.entries(indexes)) await server.engine.write([{ index, upsert }]);
  return server;
}

/** The test fails if the page throws, breaks its content security policy, or asks another origin for anything. */
export async function openConsole(origin: string, search = "", options?: BrowserContextOptions): Promise<Page> {
  const context = await (await browser()).newContext(options);
  context.setDefaultTimeout(PATIENCE_MS);
  const page = await context.newPage();
  const faults: string[] = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("console", (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.on("request", (request) => request.url().startsWith(origin) || faults.push(request.url()));
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(`${origin}/${search}`);
  return page;
}

export function eventually<Value>(read: () => Value): ReturnType<typeof expect.poll<Value>> {
  return expect.poll(read, { timeout: PATIENCE_MS });
}

export function titles(page: Page): Promise<string[]> {
  return page.locator(".hit h2").allTextContents();
}

export function total(page: Page): Promise<string | null> {
  return page.locator(".total strong").textContent();
}

/** Drags files, given by name with their texts, onto the page. */
export async function drop(page: Page, files: Record<string, string>): Promise<void> {
  await page.getByRole("button", { name: "Import", exact: true }).waitFor();
  const dataTransfer = await page.evaluateHandle((texts) => {
    const transfer = new DataTransfer();
    for (const [name, text] of Object.entries(texts)) transfer.items.add(new File([text], name));
    return transfer;
  }, files);
  await page.dispatchEvent("main", "dragenter", { dataTransfer });
  await page.getByText("Drop files to import them").waitFor();
  await page.dispatchEvent("main", "drop", { dataTransfer });
}

/** The label of what has the focus. */
export function focused(page: Page): Promise<string | null | undefined> {
  return page.evaluate(() => document.activeElement?.ariaLabel);
}
