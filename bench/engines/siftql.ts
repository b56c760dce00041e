import { join } from "node:path";
import type { JsonObject } from "../../src/core/json.ts";
import type { Dataset } from "../data/dataset.ts";
import { textAt } from "../data/shape.ts";
import { HttpClient, wasRefused } from "../measure/http.ts";
import { ServerProcess } from "../measure/server-process.ts";
import { timeOf } from "../measure/waiting.ts";
import { progress, type Run, scratchFolder } from "../run.ts";
import type { Found, ImportCost, Search, Server } from "./contender.ts";
import { searchOperation } from "./siftql-operation.ts";

interface SiftqlOptions {
  name?: string;
  /** For `siftql serve`. */
  flags?: readonly string[];
  nodeFlags?: readonly string[];
  /** How often a search that fails with TIMEOUT, or is refused with 503, is sent again, within its measured time. */
  retries?: number;
}

class TimedOut extends Error {}

interface Answer<T> {
  data: T;
  errors?: { extensions?: { code?: string } }[];
}

interface Hits {
  search: { hits: { documentId: string; document: { data: JsonObject } }[] };
}

interface Fields {
  index: { documentCount: number; fields: { name: string; searchable: boolean; weight: number }[] };
}

/** The real `siftql serve`, with one index, default settings and no result cache. It must not practise in a peer's turn. */
export class Siftql implements Server {
  readonly name: string;
  readonly folder = scratchFolder();
  readonly dataset: Dataset;
  /** Those that were sent again. */
  timeouts = 0;
  refusals = 0;
  readonly #run: Run;
  readonly #options: SiftqlOptions;
  #serving: { process: ServerProcess; client: HttpClient; url: string } | undefined;

  constructor(run: Run, dataset: Dataset, options: SiftqlOptions = {}) {
    this.name = options.name ?? "siftql";
    this.dataset = dataset;
    this.#run = run;
    this.#options = options;
  }

  get serving(): { process: ServerProcess; client: HttpClient; url: string } {
    if (!this.#serving) throw new Error(`${this.name} is not running.`);
    return this.#serving;
  }

  async start(...more: string[]): Promise<void> {
    const { flags = [], nodeFlags = [] } = this.#options;
    const command = [...nodeFlags, join(this.#run.build, "src/cli/main.js"), "serve"];
    const args = [...command, "--port", "0", "--result-cache-size", "0", "--no-warm-up", ...flags, ...more];
    const server = new ServerProcess(process.execPath, args, this.folder);
    const url = await server.ready((output) => /ready at (\S+\/graphql)/.exec(output)?.[1]);
    this.#serving = { process: server, client: new HttpClient(url), url };
  }

  async stop(): Promise<void> {
    this.serving.client.close();
    await this.serving.process.stop();
    this.#serving = undefined;
  }

  /** From the upload to a running server until it has answered a search. It goes on serving. */
  async import(): Promise<ImportCost> {
    const { name, file, count, sample, shape } = this.dataset;
    progress(`${this.name} imports ${name}`);
    await this.start();
    const milliseconds = await timeOf(async () => {
      await this.serving.client.upload(`/indexes/${name}/documents`, file);
      await this.search({ text: textAt(sample[0], shape.title) });
    });
    const { documentCount } = await this.#index();
    if (documentCount !== count) throw new Error(`${this.name} holds ${documentCount} of ${count} documents.`);
    return { milliseconds, peakBytes: this.peakBytes() };
  }

  /** What it searches by default, the heaviest first. The peers are given the same. */
  async searchedFields(): Promise<string[]> {
    const searched = (await this.#index()).fields.filter(({ searchable }) => searchable);
    return searched.sort((a, b) => b.weight - a.weight).map(({ name }) => name);
  }

  async search(search: Search, retries = this.#options.retries ?? 0): Promise<Found[]> {
    const { shape } = this.dataset;
    const { query, variables } = searchOperation(shape, search);
    try {
      const { hits } = (await this.graphql<Hits>(query, variables)).search;
      return hits.map(({ documentId, document }) => ({ id: documentId, title: document.data[shape.title] }));
    } catch (error) {
      if (retries === 0) throw error;
      if (error instanceof TimedOut) this.timeouts++;
      else if (wasRefused(error as Error)) this.refusals++;
      else throw error;
      return this.search(search, retries - 1);
    }
  }

  cpuMs(): number | undefined {
    return this.serving.process.cpuMs();
  }

  peakBytes(): number | undefined {
    return this.serving.process.memory("peak");
  }

  async write(document: JsonObject): Promise<void> {
    await this.graphql(
      "mutation ($index: String!, $documents: [JSON!]!) { upsertDocuments(index: $index, documents: $documents) { count } }",
      { documents: [document] },
    );
  }

  /** `$index` is given. */
  async graphql<T>(query: string, variables: Record<string, unknown> = {}): Promise<T> {
    const request = { query, variables: { index: this.dataset.name, ...variables } };
    const { data, errors } = await this.serving.client.json<Answer<T>>("POST", "/graphql", request);
    if (!errors) return data;
    const Failure = errors[0].extensions?.code === "TIMEOUT" ? TimedOut : Error;
    throw new Failure(`${this.name} answered ${JSON.stringify(variables)} with ${JSON.stringify(errors)}`);
  }

  async #index(): Promise<Fields["index"]> {
    const query = "query ($index: String!) { index(name: $index) { documentCount fields { name searchable weight } } }";
    return (await this.graphql<Fields>(query)).index;
  }
}
