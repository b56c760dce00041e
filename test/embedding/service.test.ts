import { expect, onTestFinished, test } from "vitest";
import { Embedders } from "../../src/embedding/embedders.ts";
import { toVector } from "../../src/engine/vector.ts";
import { embeddingService, toyVector } from "../support/embedding-service.ts";

const signal = new AbortController().signal;

async function setUp(key = undefined) {
  const service = await embeddingService();
  const errors = [];
  const embedders = new Embedders({ url: service.url, key }, ({ message }) => errors.push(message));
  onTestFinished(service.close);
  const query = async (text, deadline?) => (await embedders.queries({ text, models: ["toy"] }, deadline)).get("toy");
  return { service, embedders, errors, query };
}

test("texts go in batches with the key, and replies out of order are matched by their index", async () => {
  const { service, embedders } = await setUp("secret");
  const texts = Array.from({ length: 70 }, (_, n) => `text ${n}`);
  expect(await embedders.documents("toy", texts, signal)).toEqual(texts.map((text) => toVector(toyVector(text))));
  expect(service.requests.map(({ input }) => input.length).sort()).toEqual([32, 32, 6]);
  expect(service.requests[0]).toMatchObject({ path: "/v1/embeddings", authorization: "Bearer secret", model: "toy" });
});

test("a 429 and a 503 are tried again, after the wait that the service asks for", async () => {
  const { service, embedders } = await setUp();
  const answers = [{ status: 429, headers: { "retry-after": "1" } }, { status: 503 }];
  const times = [];
  service.intercept = () => times.push(Date.now()) && answers.shift();
  expect(await embedders.documents("toy", ["cat"], signal)).toEqual([toVector(toyVector("cat"))]);
  expect(times[1] - times[0]).toBeGreaterThan(900);
});

test.each([
  [{ status: 401, body: "Key secret is wrong" }, /answered 401: Key … is wrong/],
  [{ status: 400, body: "No such model" }, /answered 400: No such model/],
  [{ status: 200, body: "<html>" }, /not JSON/],
  [{ status: 200, body: '{"data":[{"index":0,"embedding":[1,null]}]}' }, /no list of numbers for text 1/],
  [{ status: 302, headers: { location: "/elsewhere" } }, /cannot be reached/],
])("the answer %j is an error that says so, without the key", async (answer, message) => {
  const { service, embedders } = await setUp("secret");
  service.intercept = () => answer;
  await expect(embedders.documents("toy", ["cat"], signal)).rejects.toThrow(message);
});

test("a text that is too long for the service is cut", async () => {
  const { service, embedders } = await setUp();
  service.intercept = ({ input }) => input.some(({ length }) => length > 8) && { status: 413 };
  expect(await embedders.documents("toy", ["dog", "cat cat dog dog"], signal)).toEqual(
    ["dog", "cat"].map((text) => toVector(toyVector(text))),
  );
});

test("a model of a known family gets its prefixes", async () => {
  const { service, embedders } = await setUp();
  await embedders.documents("intfloat/e5-small-v2", ["cat"], signal);
  await embedders.queries({ text: "dog", models: ["intfloat/e5-small-v2"] });
  expect(service.texts).toEqual(["passage: cat", "query: dog"]);
});

test("a query is embedded once, and one that hangs is given up in time and spares the next", async () => {
  const { service, errors, query } = await setUp();
  const [first, second] = await Promise.all([query("cat"), query("cat")]);
  expect([first, second, service.texts]).toEqual([toVector(toyVector("cat")), first, ["cat"]]);

  service.intercept = () => new Promise(() => {});
  expect(await query("dog", Date.now() + 600)).toBeUndefined();
  expect(await query("lamp")).toBeUndefined();
  expect(await query("cat")).toEqual(first);
  expect(service.requests.flatMap(({ input }) => input)).not.toContain("lamp");
  expect(errors).toEqual([expect.stringMatching(/by words alone.*took over/)]);
  service.intercept = undefined;
  await expect.poll(() => query("dog")).toBeDefined();
});

test("an endpoint must be an http URL", () => {
  for (const url of ["localhost:11434", "file:///models", "http://me:pass@localhost/v1"]) {
    expect(() => new Embedders({ url })).toThrow(/http or https URL/);
  }
});
