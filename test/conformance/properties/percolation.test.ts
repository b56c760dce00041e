import fc from "fast-check";
import { expect, test } from "vitest";
import type { Engine } from "../../../src/engine/engine.ts";
import { Effect } from "../../../src/engine/percolate/standing-query.ts";
import { type Impact, type Watch, WatchedIndex } from "../../../src/engine/percolate/watched-index.ts";
import { allChanges } from "../../support/engine.ts";
import { idsOf, onEachEngine } from "../engines.ts";

const RUNS = Number(process.env.SIFTQL_PERCOLATION_RUNS ?? 4);

/** Words that reach each other by stems, prefixes, typos, sounds, synonyms, and by being joined or split. */
const WRITTEN = `lamp lamps lampshade clamp limp torch torches torching running runs knife knives teapot tea pot
  sofa couches settee spider-man spiderman café wardrobe wardrobes smith smyth 256GB 256 gb 2560 fetchInvoice
  the of 東京 東京都 flat screens television hot_water_bottle 55 winterjacke jacken winter`.split(/\s+/);
const ASKED = `lam lanp lamsp tourches torhc runnign knifes cafe wardrob wardorbes wradorbe sofaa soffa setee couch
  spider man invoice 25 shade smithe tv televsion hotwaterbottles 55" jacke lamp* "tea_pot" -lamp -"flat_screens" ^lamp OR name:torch`.split(
  /\s+/,
);

const words = (pool: string[], maxLength: number, minLength = 0) =>
  fc.array(fc.constantFrom(...pool), { minLength, maxLength }).map((some) => some.join(" ").replaceAll("_", " "));
const optional = <T>(value: fc.Arbitrary<T>) => fc.option(value, { nil: undefined, freq: 2 });
const colour = fc.constantFrom("red", "blue", "green");
const id = fc.constantFrom(..."abcdef");

const settings = fc.record({
  language: fc.constantFrom("en", "en", "de", "auto"),
  synonyms: fc.subarray([{ words: ["sofa", "couch", "settee"] }, { words: ["tv"], to: ["flat screen", "television"] }]),
  fields: fc.tuple(fc.boolean(), fc.boolean()).map(([infix, phonetic]) => [
    { name: "name", type: "STRING" as const, infix, phonetic },
    { name: "colour", type: "STRING" as const },
  ]),
});
const search = fc.record({
  query: words([...WRITTEN, ...ASKED, ...ASKED], 3),
  filter: optional(colour.map((eq) => ({ field: "colour", eq }))),
  aggregations: fc.boolean().map((multiSelect) => [{ type: "facet" as const, field: "colour", multiSelect }]),
  options: fc.record({
    match: fc.constantFrom("AUTO", "ALL", "ANY", "BEST"),
    prefix: fc.boolean(),
    typos: fc.record({ always: fc.boolean() }),
  }),
  scopes: fc.option(colour, { freq: 2 }).map((eq) => (eq === "red" ? [{ filter: { field: "colour", eq } }] : [])),
});
const step = fc.oneof(
  { weight: 8, arbitrary: fc.record({ upsert: fc.tuple(fc.record({ id, colour, name: words(WRITTEN, 3, 1) })) }) },
  { weight: 2, arbitrary: fc.record({ delete: fc.tuple(id) }) },
  { weight: 1, arbitrary: fc.record({ settings }) },
);

function finish<T>(work: Generator<void, T>): T {
  for (let next = work.next(); ; next = work.next()) if (next.done) return next.value;
}

function within(engine: Engine, { scopes }: Watch): Engine {
  return scopes.reduce((wider, scope) => wider.within(scope), engine);
}

onEachEngine("percolation", (bed) => {
  test("a write is found to affect every search whose hits, total or facets it changes, and spares most", async () => {
    const { engine } = bed;
    const tally = { changed: 0, spared: 0, all: 0 };
    const property = fc.asyncProperty(
      settings,
      fc.array(search, { minLength: 25, maxLength: 25 }),
      fc.array(step, { minLength: 12, maxLength: 12 }),
      async (initial, searches, steps) => {
        const index = await bed.indexOf([{ name: "first", colour: "red" }], initial);
        const watched = new WatchedIndex<Watch>(engine, await index.info());
        const watches = searches.map(({ scopes, ...request }) => ({
          request: { ...request, index: index.name },
          scopes,
          relaxed: false,
          shown: "",
        }));
        const refresh = async (watch: (typeof watches)[number]): Promise<boolean> => {
          const result = await within(engine, watch).search(watch.request);
          const before = watch.shown;
          watch.shown = JSON.stringify([idsOf(result).sort(), result.total, result.aggregations]);
          watch.relaxed = result.relaxed;
          return watch.shown !== before;
        };
        for (const watch of watches) watched.add(watch);
        await Promise.all(watches.map(refresh));

        for (const write of steps) {
          const after = await engine.changeCursor();
          if ("settings" in write) await engine.updateIndex(index.name, write.settings);
          else await engine.write([{ index: index.name, ...write }]);
          const isRedefined = finish(watched.describe(await index.info()));
          const [change] = await allChanges(engine, { index: index.name, after });
          const isTested = !isRedefined && change?.ids.length > 0;
          const versions = isTested ? await engine.changedVersions(change) : [];
          const impacts: Map<Watch, Impact> = finish(watched.impacts(versions));

          const check = async (watch: (typeof watches)[number]): Promise<void> => {
            const hasChanged = await refresh(watch);
            if (isRedefined) return;
            const effect = impacts.get(watch)?.effect ?? Effect.SCORES;
            const what = JSON.stringify([watch, versions]);
            if (hasChanged) expect(effect, what).toBeGreaterThan(Effect.SCORES);
            tally.all++;
            tally.changed += Number(hasChanged);
            tally.spared += Number(effect === Effect.SCORES);
          };
          await Promise.all(watches.map(check));
        }
      },
    );
    await fc.assert(property, { numRuns: RUNS, endOnFailure: true });
    expect(tally.changed / tally.all).toBeGreaterThan(0.05);
    expect(tally.spared / tally.all).toBeGreaterThan(0.4);
  }, 600_000);

  test.each([
    ["en", "hotwaterbottles", "a hot water bottle"],
    ["en", '55"', "size 55"],
    ["en", "tourches", "torching"],
    ["en", "setee", "couches"],
    ["en", "wradorbe", "wardrobes"],
    ["de", "jacke", "Winterjacken"],
    ["de", "winterjacke", "Jacken für den Winter"],
  ])("in %s, %s is taken to reach %s, as a search does", async (language, query, name) => {
    const synonyms = [{ words: ["couch", "settee"] }];
    const index = await bed.indexOf([{ name: "torches wardrobe" }], { language, synonyms });
    const watched = new WatchedIndex<Watch>(bed.engine, await index.info());
    const watch = { request: { index: index.name, query }, scopes: [] };
    watched.add(watch);
    await index.upsert({ id: "new", name });
    expect(await index.found(query)).toContain("new");
    const impacts = finish(watched.impacts([{ id: "new", body: JSON.stringify({ name }) }]));
    expect(impacts.get(watch)?.ids).toEqual(new Set(["new"]));
  });

  test("where languages are detected, a stop word alone wakes nobody, and one of any language may be missing", async () => {
    const english = "The lamp is made of brass, and it gives a warm light in the evening";
    const german = "Die Lampe ist aus Messing, und sie gibt am Abend ein warmes Licht";
    const index = await bed.indexOf([{ name: english }, { name: german }], { language: "auto" });
    const watched = new WatchedIndex<Watch>(bed.engine, await index.info());
    const effects = {
      "the brass lamp": Effect.MATCH,
      "der brass lamp": Effect.MATCH,
      "the of": Effect.MATCH,
      "the brass kettle": Effect.PLAN,
      "the kettle": undefined,
    };
    for (const query of Object.keys(effects)) {
      watched.add({ request: { index: index.name, query, options: { match: "ALL" } }, scopes: [] });
    }
    const written = [{ id: "new", body: JSON.stringify({ name: english }) }];
    // The first document in a language affects every search.
    finish(watched.impacts(written));
    const impacts = finish(watched.impacts(written));
    const found = watched.watches.map((watch) => [watch.request.query, impacts.get(watch)?.effect]);
    expect(Object.fromEntries(found)).toStrictEqual(effects);
    expect(await index.found({ query: "der brass lamp", options: { match: "ALL" } })).toHaveLength(1);
  });

  test("each word is a candidate for every alert that it matches", async () => {
    const fields = [{ name: "name", infix: true, phonetic: true }];
    const index = await bed.indexOf([{ name: "first" }], {
      fields,
      synonyms: [{ words: ["sofa", "couch", "settee"] }],
    });
    const { engine } = bed;
    const watched = new WatchedIndex<Watch>(engine, await index.info());
    for (const query of [...WRITTEN, ...ASKED, "tea pot", "the lamp", "spider man"]) {
      watched.add({ request: { index: index.name, query: query.replaceAll("_", " ") }, scopes: [] });
    }
    const after = await engine.changeCursor();
    await index.upsert(...[...WRITTEN, "tea pot", "flat screens"].map((name) => ({ id: name, name })));
    const [change] = await allChanges(engine, { index: index.name, after });
    const impacts = finish(watched.impacts(await engine.changedVersions(change)));
    for (const watch of watched.watches) {
      const matched = idsOf({ hits: await engine.matchChange(change, watch.request) });
      expect([...(impacts.get(watch)?.ids ?? [])], watch.request.query).toEqual(expect.arrayContaining(matched));
    }
    const lamp = watched.watches.find(({ request }) => request.query === "lamp") as Watch;
    expect([...(impacts.get(lamp)?.ids ?? [])]).toEqual(["lamp", "lamps", "lampshade", "clamp", "limp"]);
  });
});
