import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect } from "vitest";

const SAME = [
  "car automobile vehicle",
  "phone mobile handset",
  "mount holder cradle hold",
  "cat feline kitten",
  "dog canine puppy",
  "lamp light lantern",
].map((line) => line.split(" "));
const EMPTY = /^(?:a|the|my|in|to|for|of|and|something)$/;

/** A toy model: the sum of a random direction for each word, and one for all words that mean the same. */
export function toyVector(text, model = "toy") {
  const vector = new Array(model === "wide" ? 320 : 256).fill(0);
  for (const word of text.toLowerCase().match(/\w+/g) ?? []) {
    if (EMPTY.test(word)) continue;
    const concept = SAME.find((words) => words.includes(word))?.[0] ?? word;
    const bytes = createHash("shake256", { outputLength: vector.length }).update(`${model} ${concept}`).digest();
    for (const [n, byte] of bytes.entries()) vector[n] += byte - 127.5;
  }
  return vector;
}

/** An OpenAI-compatible endpoint over the toy model. It answers in reverse order, as the protocol allows. */
export async function embeddingService() {
  const service = {
    url: "",
    /** Every text that it has embedded. */
    texts: [],
    requests: [],
    /** May answer a request in its place with `{ status, headers, body }`, or hold it back. */
    intercept: undefined,
    close: () => void server.close().closeAllConnections(),
  };
  const server = createServer(async (request, response) => {
    const { model, input } = await json(request);
    service.requests.push({ model, input, path: request.url, authorization: request.headers.authorization });
    const answer = await service.intercept?.({ model, input });
    if (answer) return void response.writeHead(answer.status, answer.headers).end(answer.body);
    service.texts.push(...input);
    const data = input.map((text, index) => ({ index, embedding: toyVector(text, model) }));
    response.end(JSON.stringify({ data: data.reverse() }));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  service.url = `http://127.0.0.1:${server.address().port}/v1`;
  return service;
}

/** Waits until no document of the index lacks its vector. */
export async function embedded(engine, index) {
  await expect.poll(async () => (await engine.embeddingStatus(index)).pending, { interval: 20 }).toBe(0);
  return engine.embeddingStatus(index);
}
