import { numeral } from "../../src/cli/output.ts";
import { JUDGED_SETS, loadDataset, loadJudged } from "../data/catalog.ts";
import type { Dataset } from "../data/dataset.ts";
import { Deck } from "../data/workloads.ts";
import { Siftql } from "../engines/siftql.ts";
import { HttpClient } from "../measure/http.ts";
import { meanNdcg } from "../measure/ranking-quality.ts";
import { type Recorded, startRecordingProxy } from "../measure/recording-proxy.ts";
import { inTurn, latencyRows, race } from "../measure/rounds.ts";
import { timeOf } from "../measure/waiting.ts";
import { atLeast, type Outcome, type Row, type Table } from "../report/results.ts";
import { progress, type Run, repetitions } from "../run.ts";

/** A search on the cluster takes many times as long as an embedded one, so it gets fewer. */
const SEARCHES = 100;
/** The first searches of a cold JVM can run out of time. */
const RETRIES = 3;
const DELETE_INDEX = "mutation ($index: String!) { deleteIndex(name: $index) }";

interface Services {
  opensearch: string;
  redis: string;
}

export async function* cluster(run: Run): AsyncGenerator<Outcome> {
  const { SIFTQL_TEST_OPENSEARCH: nodes, SIFTQL_TEST_REDIS: redis } = process.env;
  if (!nodes || !redis) throw new Error('Start its services first, with eval "$(npm run -s cluster start)".');
  const services = { opensearch: nodes.split(",")[0], redis };
  const direct = new HttpClient(services.opensearch);
  const { version } = await direct.json<{ version: { number: string } }>("GET", "/");

  const films = await loadDataset(run, "films");
  const tables = await onBothEngines(run, services, films, async (gateway, embedded, importTime) => [
    await besideEmbedded(run, gateway, embedded, importTime),
    await addedLatency(run, services, gateway, direct),
  ]);
  tables.push(await ranking(run, services));
  direct.close();
  yield { name: "cluster", tables, peers: [`OpenSearch ${version.number}`] };
}

/** Under a prefix of its own, so that it touches nothing else on the cluster. */
async function startGateway(run: Run, dataset: Dataset, { opensearch, redis }: Services): Promise<Siftql> {
  const flags = ["--opensearch", opensearch, "--redis", redis, "--cluster-prefix", "bench"];
  const gateway = new Siftql(run, dataset, { name: "cluster", flags, retries: RETRIES });
  await gateway.start();
  return gateway;
}

async function onBothEngines<T>(
  run: Run,
  services: Services,
  dataset: Dataset,
  measure: (gateway: Siftql, embedded: Siftql, importTime: Row["values"]) => Promise<T>,
): Promise<T> {
  progress(`both engines import ${dataset.name}`);
  const gateway = await startGateway(run, dataset, services);
  await gateway.graphql(DELETE_INDEX);
  const embedded = new Siftql(run, dataset, { name: "embedded" });
  await embedded.start();
  const importTime: Row["values"] = {};
  for (const { name, serving } of [gateway, embedded]) {
    importTime[name] = await timeOf(() => serving.client.upload(`/indexes/${dataset.name}/documents`, dataset.file));
  }
  const result = await measure(gateway, embedded, importTime);
  await gateway.graphql(DELETE_INDEX);
  await Promise.all([gateway.stop(), embedded.stop()]);
  return result;
}

async function besideEmbedded(run: Run, gateway: Siftql, embedded: Siftql, importTime: Row["values"]): Promise<Table> {
  const { name, count } = gateway.dataset;
  const deck = new Deck(gateway.dataset);
  const rows: Row[] = [{ label: "import over HTTP", unit: "ms", values: importTime }];
  for (const workload of deck.workloads) {
    const { timings } = await race(run, [gateway, embedded], deck, workload, SEARCHES);
    rows.push(...latencyRows(workload, timings));
  }
  return { title: `${name}: ${numeral(count)} documents`, columns: [gateway.name, embedded.name], rows };
}

/** A second gateway, behind a proxy, shows what a search asks of OpenSearch. The timed one has no proxy in its way. */
async function addedLatency(run: Run, services: Services, gateway: Siftql, direct: HttpClient): Promise<Table> {
  progress("the gateway's added latency");
  const proxy = await startRecordingProxy(services.opensearch);
  const recorder = await startGateway(run, gateway.dataset, { ...services, opensearch: proxy.url });
  const replay = async (requests: readonly Recorded[]): Promise<void> => {
    if (requests.length === 0) throw new Error("A search sent nothing to OpenSearch.");
    for (const { method, path, body, type } of requests) await direct.text(method, path, body, type);
  };

  const deck = new Deck({ ...gateway.dataset, sample: gateway.dataset.sample.toReversed() });
  const through: number[] = [];
  const straight: number[] = [];
  for (const [n, search] of deck.mixed(repetitions(run, 3 * SEARCHES)).entries()) {
    proxy.take();
    await recorder.search(search);
    const requests = proxy.take().filter(({ path }) => /_(m?search|count|mget)\b/.test(path));
    const both = [
      async () => through.push(await timeOf(() => gateway.search(search))),
      async () => straight.push(await timeOf(() => replay(requests))),
    ];
    for (const time of inTurn(both, n)) await time();
  }
  await recorder.stop();
  proxy.close();

  const timings = Object.entries({
    gateway: { milliseconds: through },
    OpenSearch: { milliseconds: straight },
    added: { milliseconds: through.map((time, n) => time - straight[n]) },
  });
  const columns = timings.map(([name]) => name);
  return { title: "the same search", columns, rows: latencyRows("mixed searches", timings) };
}

async function ranking(run: Run, services: Services): Promise<Table> {
  const rows: Row[] = [];
  for (const label of JUDGED_SETS) {
    const dataset = await loadJudged(run, label);
    const values = await onBothEngines(run, services, dataset, async (gateway, embedded) => ({
      cluster: await meanNdcg(gateway, dataset.queries),
      embedded: await meanNdcg(embedded, dataset.queries),
    }));
    rows.push({ label, unit: "score", values, target: atLeast(0.97) });
  }
  return { title: "nDCG@10, as questions", columns: ["cluster", "embedded"], rows };
}
