import type { JsonObject } from "../../src/core/json.ts";
import { claimablePort } from "../../src/server/listen.ts";
import { changed, type Dataset, documentsIn, stage } from "../data/dataset.ts";
import { HttpClient } from "../measure/http.ts";
import { ServerProcess } from "../measure/server-process.ts";
import { timeOf, waitFor } from "../measure/waiting.ts";
import { progress, type Run, scratchFolder } from "../run.ts";
import { FACET_VALUES, type Found, HITS, type ImportCost, type Search, type Server } from "./contender.ts";
import { type Binary, meilisearchBinary } from "./meilisearch-binary.ts";

/** About the 160 characters of siftql's snippet. */
const SNIPPET_WORDS = 26;

interface Task {
  taskUid: number;
}

export class Meilisearch implements Server {
  readonly name = "Meilisearch";
  readonly folder = scratchFolder();
  readonly #binary: Binary;
  readonly #dataset: Dataset;
  readonly #index: string;
  #serving: { process: ServerProcess; client: HttpClient } | undefined;

  constructor(run: Run, dataset: Dataset) {
    this.#binary = meilisearchBinary(run);
    this.#dataset = dataset;
    this.#index = `/indexes/${dataset.name}`;
  }

  get version(): string {
    return `Meilisearch ${this.#binary.version}`;
  }

  get #client(): HttpClient {
    if (!this.#serving) throw new Error("Meilisearch is not running.");
    return this.#serving.client;
  }

  async start(): Promise<void> {
    const address = `127.0.0.1:${await claimablePort("127.0.0.1", 0)}`;
    // At its default level it logs every request, which siftql does not.
    const flags = [
      "--no-analytics",
      "--http-addr",
      address,
      "--log-level",
      "WARN",
      "--http-payload-size-limit",
      "100GB",
    ];
    const process = new ServerProcess(this.#binary.path, flags, this.folder);
    const client = new HttpClient(`http://${address}`);
    await process.ready(() => client.json("GET", "/health").catch(() => undefined));
    this.#serving = { process, client };
  }

  async stop(): Promise<void> {
    this.#client.close();
    await this.#serving?.process.stop();
    this.#serving = undefined;
  }

  /** From the upload until its task has finished. The start and the settings come before, so that it indexes once. */
  async import(searched: readonly string[]): Promise<ImportCost> {
    const { name, count } = this.#dataset;
    progress(`Meilisearch imports ${name}`);
    const file = await this.#file();
    await this.start();
    await this.#finish(this.#client.json("PATCH", `${this.#index}/settings`, this.#settings(searched)));
    const upload = `${this.#index}/documents?primaryKey=id`;
    const milliseconds = await timeOf(() => this.#finish(this.#client.upload(upload, file)));
    const { numberOfDocuments } = await this.#client.json<{ numberOfDocuments: number }>("GET", `${this.#index}/stats`);
    if (numberOfDocuments !== count) throw new Error(`Meilisearch holds ${numberOfDocuments} of ${count} documents.`);
    return { milliseconds, peakBytes: this.peakBytes() };
  }

  async search(search: Search): Promise<Found[]> {
    const { title, text } = this.#dataset.shape;
    const cropped = text === undefined ? [] : [text];
    const page = { attributesToHighlight: [title, ...cropped], attributesToCrop: cropped, cropLength: SNIPPET_WORDS };
    const { hits } = await this.#client.json<{ hits: JsonObject[] }>("POST", `${this.#index}/search`, {
      q: search.text,
      limit: HITS,
      attributesToRetrieve: ["id", title],
      filter: filterOf(search),
      sort: sortOf(search),
      facets: search.facets,
      ...(search.fullPage && page),
    });
    return hits.map((hit) => ({ id: String(hit.id), title: hit[title] }));
  }

  cpuMs(): number | undefined {
    return this.#serving?.process.cpuMs();
  }

  peakBytes(): number | undefined {
    return this.#serving?.process.memory("peak");
  }

  write(document: JsonObject): Promise<void> {
    return this.#finish(this.#client.json("POST", `${this.#index}/documents`, [document]));
  }

  /** It takes a place only from a field named `_geo`. */
  async #file(): Promise<string> {
    const { name, file, shape } = this.#dataset;
    const { geo } = shape;
    if (geo === undefined) return file;
    const renamed = changed(documentsIn(file), ({ [geo]: _geo, ...rest }) => ({ ...rest, _geo }));
    return (await stage(name, renamed, shape)).file;
  }

  #settings(searched: readonly string[]): object {
    const { facets, number, geo } = this.#dataset.shape;
    const sortable = [...(number && facets.length > 0 ? [number] : []), ...(geo ? ["_geo"] : [])];
    return {
      searchableAttributes: searched,
      filterableAttributes: [...new Set([...facets, ...sortable])],
      sortableAttributes: sortable,
      faceting: { maxValuesPerFacet: FACET_VALUES, sortFacetValuesBy: { "*": "count" } },
    };
  }

  async #finish(enqueued: Promise<Task>): Promise<void> {
    const { taskUid } = await enqueued;
    await waitFor("a task of Meilisearch", async () => {
      const { status, error } = await this.#client.json<{ status: string; error: unknown }>("GET", `/tasks/${taskUid}`);
      if (error) throw new Error(`A task of Meilisearch failed: ${JSON.stringify(error)}`);
      return status === "succeeded";
    });
  }
}

function filterOf({ filter, within }: Search): string[] | undefined {
  if (within) return [`_geoRadius(${within.lat}, ${within.lng}, ${within.radius})`];
  if (!filter) return undefined;
  const { equal, atLeast } = filter;
  return [`${equal.field} = ${JSON.stringify(equal.value)}`, `${atLeast.field} >= ${atLeast.value}`];
}

/** By its default ranking rules, a sort only orders equally good matches, as a boost by popularity should. */
function sortOf({ popularity, descending = popularity, nearest }: Search): string[] | undefined {
  if (nearest) return [`_geoPoint(${nearest.lat}, ${nearest.lng}):asc`];
  return descending === undefined ? undefined : [`${descending}:desc`];
}
