import { latencyOf } from "../../src/cli/eval/metrics.ts";
import { numeral } from "../../src/cli/output.ts";
import { generatedDataset } from "../data/generated.ts";
import { Siftql } from "../engines/siftql.ts";
import { inTurn, latencyRows, Timings } from "../measure/rounds.ts";
import { timeOf } from "../measure/waiting.ts";
import { atMost, type Outcome, type Row } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";

const MANY = 3_000;
const FEW = 10;
const HEAP_MB = 512;
const ROUNDS = 20;
const SEARCHES_PER_ROUND = 100;
const LONGEST_WAIT_MS = 50;

/** A server with many small indexes, as one for each customer would make. */
class Tenants {
  readonly name: string;
  readonly count: number;
  readonly server: Siftql;

  constructor(server: Siftql, count: number) {
    this.name = server.name;
    this.count = count;
    this.server = server;
  }

  async write(tenant: number, more: object = {}): Promise<void> {
    const documents = [1, 2, 3].map((id) => ({
      id,
      name: `Lamp ${id}`,
      brand: "Arc",
      price: id,
      tags: ["a"],
      ...more,
    }));
    await this.server.graphql(
      "mutation ($name: String!, $documents: [JSON!]!) { upsertDocuments(index: $name, documents: $documents) { count } }",
      { name: `shop-${tenant}`, documents },
    );
  }

  async search(tenant: number, field = "name"): Promise<void> {
    const query = `{ found: searchShop${tenant}(query: "lamp") { hits { document { ${field} } } } }`;
    const { found } = await this.server.graphql<{ found: { hits: unknown[] } }>(query);
    if (found.hits.length !== 3) throw new Error(`${query} found ${found.hits.length} of 3 documents.`);
  }

  /** The longest search of one index while another gains a field, and is then searched for it. */
  async waitForNewField(field: string): Promise<number> {
    let changing = true;
    const change = this.write(1, { [field]: 1 })
      .then(() => this.search(1, field))
      .finally(() => {
        changing = false;
      });
    let longest = 0;
    while (changing) longest = Math.max(longest, await timeOf(() => this.search(0)));
    await change;
    return longest;
  }
}

export async function* indexes(run: Run): AsyncGenerator<Outcome> {
  const dataset = await generatedDataset(FEW);
  const nodeFlags = [`--max-old-space-size=${HEAP_MB}`];
  const both = [Math.min(run.trial ?? MANY, MANY), FEW].map(
    (count) => new Tenants(new Siftql(run, dataset, { name: `${numeral(count)} indexes`, nodeFlags }), count),
  );
  for (const tenants of both) {
    progress(`creating ${tenants.name}`);
    await tenants.server.start();
    for (let tenant = 0; tenant < tenants.count; tenant++) await tenants.write(tenant);
    for (let n = 0; n < 10 * SEARCHES_PER_ROUND; n++) await tenants.search(0);
  }

  const [searches, spread, writes, waits] = [1, 2, 3, 4].map(
    () => new Map(both.map(({ name }) => [name, new Timings()])),
  );
  for (let round = 0; round < repetitions(run, ROUNDS); round++) {
    for (const tenants of inTurn(both, round)) {
      const into = (timings: Map<string, Timings>): number[] => timings.get(tenants.name)?.milliseconds ?? [];
      for (let n = 0; n < SEARCHES_PER_ROUND; n++) into(searches).push(await timeOf(() => tenants.search(0)));
      for (let n = round; n < tenants.count; n += Math.min(ROUNDS, tenants.count)) {
        into(spread).push(await timeOf(() => tenants.search(n)));
      }
      await tenants.search(0);
      into(writes).push(await timeOf(() => tenants.write(2)));
      into(waits).push(await tenants.waitForNewField(`field${round}`));
    }
  }

  const longest = (round: string, pick: (times: number[]) => number): Row => ({
    label: `longest search while another index gains a field, ${round} round`,
    unit: "ms",
    values: Object.fromEntries(Array.from(waits, ([name, { milliseconds }]) => [name, pick(milliseconds)])),
    target: atMost(LONGEST_WAIT_MS, "value"),
  });
  const rows: Row[] = [
    longest("median", (times) => latencyOf(times).p50),
    longest("worst", (times) => Math.max(...times)),
    ...latencyRows("a typed search of one index", searches),
    ...latencyRows("a typed search of each index in turn", spread),
    ...latencyRows("a write", writes),
    {
      label: "peak memory",
      unit: "bytes",
      values: Object.fromEntries(both.map(({ name, server }) => [name, server.serving.process.memory("peak")])),
    },
  ];
  for (const { server } of both) await server.stop();
  const title = `small indexes in a heap of ${HEAP_MB} MB`;
  yield { name: "indexes", tables: [{ title, columns: both.map(({ name }) => name), rows }] };
}
