import { describe, expect, test } from "vitest";
import {
  application,
  documentsById,
  eventually,
  feedAlone,
  following,
  schemaOf,
  unfollow,
} from "../../support/application.ts";
import { allChanges, testEngine } from "../../support/engine.ts";
import { hasPostgres, postgresApplication } from "../../support/postgres.ts";
import { refusal } from "../../support/refusal.ts";

const MUSIC = `
  CREATE TABLE artist (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE album (id INTEGER PRIMARY KEY, title TEXT, artist_id INTEGER REFERENCES artist ON UPDATE CASCADE);
  CREATE TABLE track (id INTEGER PRIMARY KEY, album_id INTEGER REFERENCES album ON DELETE SET NULL);
  CREATE TABLE lyrics (track_id INTEGER PRIMARY KEY REFERENCES track, words TEXT);
  CREATE TABLE list (id INTEGER PRIMARY KEY, name TEXT);
  CREATE TABLE entry (list_id INTEGER REFERENCES list, track_id INTEGER REFERENCES track, PRIMARY KEY (list_id, track_id));
  CREATE TABLE tag (code TEXT UNIQUE, id INTEGER PRIMARY KEY);
  CREATE TABLE tagging (id INTEGER PRIMARY KEY, track_id INTEGER REFERENCES track, code TEXT REFERENCES tag (code));
  INSERT INTO artist VALUES (1, 'Ann'), (2, 'Bob');
  INSERT INTO album VALUES (1, 'First', 1), (2, 'Second', 2);
  INSERT INTO track VALUES (1, 1), (2, 1), (3, 2), (4, NULL);
  INSERT INTO lyrics VALUES (1, 'la');
  INSERT INTO list VALUES (10, 'Loud'), (9, 'Soft');
  INSERT INTO entry VALUES (10, 1), (9, 1), (9, 3);
  INSERT INTO tag VALUES ('live', 1), ('demo', 2);
  INSERT INTO tagging VALUES (1, 1, 'live'), (2, 2, 'live');`;

const LEAGUE = `
  CREATE TABLE team (id INTEGER PRIMARY KEY, parent_id INTEGER REFERENCES team);
  CREATE TABLE game (id INTEGER PRIMARY KEY, home_id INTEGER REFERENCES team, away_id INTEGER REFERENCES team);
  CREATE TABLE seat (block TEXT, number INTEGER, team INTEGER REFERENCES team, PRIMARY KEY (block, number));
  CREATE TABLE ticket (id INTEGER PRIMARY KEY, block TEXT, number INTEGER, FOREIGN KEY (block, number) REFERENCES seat);
  INSERT INTO team VALUES (1, NULL), (2, 1);
  INSERT INTO game VALUES (1, 1, 2);
  INSERT INTO seat VALUES ('a:b', 1, 1), ('a:b', 2, 2);
  INSERT INTO ticket VALUES (1, 'a:b', 2);`;

const DATABASES = [
  { kind: "SQLite", open: async (sql) => application(sql), isHere: true },
  { kind: "Postgres", open: postgresApplication, isHere: hasPostgres },
];

for (const { kind, open, isHere } of DATABASES) {
  describe.skipIf(!isHere)(kind, () => {
    async function followed(sql, table, ...include) {
      const [engine, db] = [await testEngine(), await open(sql)];
      const start = () => following(engine, db, { table, include });
      const follower = await start();
      const documents = () => documentsById(engine, "t");
      /** The change rewrites these documents, and no others. */
      async function rewrites(change, ids, whileStopped = false) {
        const after = await engine.changeCursor();
        if (whileStopped) await follower.stop();
        await db.exec(change);
        if (whileStopped) await start();
        const written = async () => new Set((await allChanges(engine, { after })).flatMap(({ ids }) => ids));
        await eventually(async () => expect(await written(), change).toEqual(new Set(ids.map(String))));
      }
      return { engine, db, documents, rewrites, ...follower };
    }

    test("rows are nested to one, to many, over several steps and through link tables", async () => {
      const { documents } = await followed(
        MUSIC,
        "track",
        "album.artist",
        "ALBUM.track",
        "lyrics",
        "list",
        "tagging.tag",
      );
      const { 1: first, 4: last } = await documents();
      expect(first).toEqual({
        id: 1,
        album_id: 1,
        album: {
          id: 1,
          title: "First",
          artist_id: 1,
          artist: { id: 1, name: "Ann" },
          track: [1, 2].map((id) => ({ id, album_id: 1 })),
        },
        lyrics: { track_id: 1, words: "la" },
        list: [
          { id: 9, name: "Soft" },
          { id: 10, name: "Loud" },
        ],
        tagging: [{ id: 1, track_id: 1, code: "live", tag: { id: 1, code: "live" } }],
      });
      expect(last).toEqual({ id: 4, album_id: null, album: null, lyrics: null, list: [], tagging: [] });
    });

    test("a change to an included row rewrites exactly the documents that hold it, or held it", async () => {
      const { engine, rewrites, documents } = await followed(MUSIC, "track", "album.artist", "lyrics", "list", "tag");
      feedAlone(engine);
      await rewrites("UPDATE artist SET name = 'Anna' WHERE id = 1", [1, 2]);
      await rewrites("UPDATE artist SET id = 7 WHERE id = 2", [3]);
      await rewrites("INSERT INTO artist VALUES (3, 'Cy'); UPDATE album SET artist_id = 3 WHERE id = 2", [3]);
      await rewrites("UPDATE lyrics SET track_id = 4", [1, 4]);
      await rewrites("UPDATE list SET name = 'Quiet' WHERE id = 9", [1, 3]);
      await rewrites("DELETE FROM entry WHERE track_id = 1; INSERT INTO entry VALUES (10, 2)", [1, 2]);
      await rewrites("UPDATE tagging SET track_id = 3 WHERE id = 1", [1, 3]);
      await rewrites("UPDATE tag SET id = 5 WHERE code = 'live'", [2, 3]);
      await rewrites("DELETE FROM tagging WHERE id = 1", [3]);
      await rewrites("DELETE FROM album WHERE id = 1", [1, 2]);
      const summary = Object.values(await documents()).map(({ album, lyrics, list, tag }) => [
        album?.artist.name,
        lyrics?.words,
        list,
        tag,
      ]);
      expect(summary).toEqual([
        [undefined, undefined, [], []],
        [undefined, undefined, [{ id: 10, name: "Loud" }], [{ id: 5, code: "live" }]],
        ["Cy", undefined, [{ id: 9, name: "Quiet" }], []],
        [undefined, "la", [], []],
      ]);
    });

    test("a row of a list leaves its old document, also if it moved or went while siftql was stopped", async () => {
      const { engine, rewrites, documents } = await followed(MUSIC, "artist", "album.track");
      feedAlone(engine);
      await rewrites("UPDATE track SET album_id = 2 WHERE id = 2", [1, 2]);
      await rewrites(
        "UPDATE track SET album_id = 1 WHERE id = 3; DELETE FROM tagging; DELETE FROM track WHERE id = 2",
        [1, 2],
        true,
      );
      const tracks = Object.values(await documents()).map(({ album }) => album[0].track.map(({ id }) => id));
      expect(tracks).toEqual([[1, 3], []]);
    });

    test("a row leaves a document that a rule hides", async () => {
      const { engine, rewrites } = await followed(MUSIC, "album", "track");
      await engine.updateIndex("t", { rules: [{ name: "withdrawn", hide: ["1"] }] });
      expect((await engine.search({ index: "t" })).total).toBe(1);
      feedAlone(engine);
      await rewrites("UPDATE track SET album_id = 2 WHERE id = 2", [1, 2]);
    });

    test("a link with a key of its own that went while siftql was stopped leaves its document", async () => {
      const { rewrites } = await followed(MUSIC, "track", "tag");
      await rewrites("DELETE FROM tagging WHERE id = 2", [2], true);
    });

    test("one of several foreign keys is chosen by its column, and a table may include itself", async () => {
      const { engine, documents, rewrites } = await followed(LEAGUE, "team", "team", "game:home_id.away_id");
      const [parent, child] = [
        { id: 1, parent_id: null },
        { id: 2, parent_id: 1 },
      ];
      expect(await documents()).toEqual({
        1: { ...parent, team: null, game_by_home: [{ id: 1, home_id: 1, away_id: 2, away: child }] },
        2: { ...child, team: parent, game_by_home: [] },
      });
      feedAlone(engine);
      await rewrites("UPDATE team SET parent_id = 2 WHERE id = 1", [1, 2]);
    });

    test("a foreign key may have two columns, and a row takes the place of a column with its name", async () => {
      const { engine, documents, rewrites } = await followed(LEAGUE, "ticket", "seat.team");
      feedAlone(engine);
      await rewrites("UPDATE seat SET team = 1", [1]);
      expect((await documents())[1].seat).toEqual({ block: "a:b", number: 2, team: { id: 1, parent_id: null } });
    });

    test("an include that leads nowhere, or two ways, is refused with the choices", async () => {
      const [engine, db] = [await testEngine(), await open(LEAGUE)];
      const refuses = (path, message) =>
        expect(following(engine, db, { table: "game", include: [path] })).rejects.toEqual(
          refusal("BAD_USER_INPUT", message),
        );
      await refuses("team", /several foreign keys.*Write "(home|away)_id" or "(home|away)_id"/);
      await refuses("home_id.seet", 'no foreign key joins "team" and "seet". Did you mean "seat"?');
      await refuses("", 'It is joined to "team".');
    });

    test("other includes mean a new copy", async () => {
      const { engine, db, stop } = await followed(MUSIC, "album", "artist");
      await stop();
      await following(engine, db, { table: "album", include: ["track"] });
      const expected = { id: 2, title: "Second", artist_id: 2, track: [{ id: 3, album_id: 2 }] };
      expect((await documentsById(engine, "t"))[2]).toEqual(expected);
    });
  });
}

test("unfollowing a table takes the triggers off its includes, but leaves those that another index needs", async () => {
  const [engine, db] = [await testEngine(), application(MUSIC)];
  const schema = schemaOf(db);
  await following(engine, db, { table: "track", index: "tracks", include: ["album.artist"] });
  const albums = await following(engine, db, { table: "album", index: "albums" });
  expect(await unfollow(db, "album")).toMatchObject([{ left: [{ name: "albums" }], remaining: [{ name: "tracks" }] }]);
  await albums.ended;
  await unfollow(db, "track");
  expect(schemaOf(db)).toEqual(schema);
});
