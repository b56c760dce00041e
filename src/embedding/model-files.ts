import { createWriteStream, existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { quote } from "../core/quote.ts";

const HUB_NAME = /^\w[\w.-]*\/\w[\w.-]*$/;
/** Marks a file that the hub does not have, so that a model once downloaded loads without the network. */
const ABSENT = ".absent";

/** The files of a model in a folder, or of one on the Hugging Face hub, which are downloaded on first use. */
export class ModelFiles {
  readonly #model: string;
  readonly #folder: string;
  readonly #onHub: boolean;

  constructor(model: string) {
    const { SIFTQL_MODELS, XDG_CACHE_HOME = join(homedir(), ".cache") } = process.env;
    this.#model = model;
    this.#onHub = !existsSync(model);
    this.#folder = this.#onHub ? join(SIFTQL_MODELS ?? join(XDG_CACHE_HOME, "siftql/models"), model) : model;
    if (this.#onHub && !HUB_NAME.test(model)) {
      throw new Error("it is no folder, and no owner/name on the Hugging Face hub. A service needs --embedding-url");
    }
  }

  /** The path of the first of these files that the model has. */
  async require(...names: string[]): Promise<string> {
    for (const name of names) {
      const path = await this.find(name);
      if (path) return path;
    }
    // The name may be put right on the hub, so that these are worth asking for again.
    if (this.#onHub) for (const name of names) await rm(join(this.#folder, name + ABSENT), { force: true });
    throw new Error(`it has no ${names.join(" or ")}`);
  }

  async find(name: string): Promise<string | undefined> {
    const path = join(this.#folder, name);
    if (this.#onHub && !existsSync(path) && !existsSync(path + ABSENT)) await this.#download(name, path);
    return existsSync(path) ? path : undefined;
  }

  /** Empty when the model lacks the file. */
  async json<T>(name: string): Promise<Partial<T>> {
    const path = await this.find(name);
    return path ? JSON.parse(await readFile(path, "utf8")) : {};
  }

  async #download(name: string, path: string): Promise<void> {
    const { HF_ENDPOINT = "https://huggingface.co", HF_TOKEN } = process.env;
    const headers: Record<string, string> = HF_TOKEN ? { authorization: `Bearer ${HF_TOKEN}` } : {};
    const response = await fetch(`${HF_ENDPOINT}/${this.#model}/resolve/main/${name}`, { headers });
    if (!response.ok && response.status !== 404) {
      throw new Error(`the hub answered ${response.status} for ${quote(name)}. Check the name, or set HF_TOKEN`);
    }
    await mkdir(dirname(path), { recursive: true });
    if (!response.ok || !response.body) return writeFile(path + ABSENT, "");
    const partial = `${path}.${process.pid}.partial`;
    try {
      await pipeline(response.body, createWriteStream(partial));
      await rename(partial, path);
    } finally {
      await rm(partial, { force: true });
    }
  }
}
