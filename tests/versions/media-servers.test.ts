import { renameSync, rmSync } from "node:fs";
import { dirname } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { Database } from "../../agent/base/storage/database.ts";
import {
  holdNotifications,
  releaseNotifications,
  serviceRecipients,
} from "../../agent/integrations/services/notifications.ts";
import { Outbox } from "../../agent/integrations/services/outbox.ts";
import { OutboxSender } from "../../agent/integrations/services/outbox-sender.ts";
import { tellOfFolder, withVersionNews } from "../../agent/integrations/versions/version-news.ts";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { fakePlex } from "../fakes/plex.ts";
import { liveWith } from "../media-servers/scene.ts";
import { until } from "../support/agent.ts";
import { household, put, serverTable } from "./household.ts";

const SERVERS = {
  "Jellyfin 10.11": (libraries) => fakeJellyfin({ libraries, version: "10.11.5" }),
  "Jellyfin 12": (libraries) => fakeJellyfin({ libraries, version: "12.0" }),
  Emby: (libraries) => fakeEmby({ libraries }),
  Plex: (libraries) => fakePlex({ sections: [{ paths: libraries.map(({ path }) => path) }] }),
};

/** A server that has scanned two films, and the outbox that tells it of changes. */
async function scene(name, folders = ["films", "parents/films"]) {
  const { load, at } = household();
  const files = ["Anchor", "Buoy"].map((title) => put(at(`films/${title}/${title}.mkv`), "original"));
  const server = await SERVERS[name](folders.map((folder) => ({ path: at(folder) })));
  server.setReadDelay?.(20);
  server.setWidths?.((path) => (/ - |parents/.test(path) ? 1280 : 3840));
  await server.scan();
  const kind = name.split(" ")[0].toLowerCase();
  const config = await load(serverTable(kind, server));
  const db = Database.inMemory();
  const [outbox, warnings] = [new Outbox(db), []];
  const hooks = { onWarning: (_, { message }) => warnings.push(message), onTried() {}, isMoreComing: () => false };
  const sender = new OutboxSender(outbox, () => serviceRecipients(outbox, config, hooks));
  outbox.onDue = () => sender.wake();
  onTestFinished(() => sender.stop());

  async function told() {
    await until(() => expect(outbox.backlog(`media:${kind}`)).toEqual({ waiting: 0, error: null }), 20);
    expect([db.all("SELECT error FROM outbox WHERE state = 'failed'"), warnings, server.violations]).toEqual([
      [],
      [],
      [],
    ]);
  }
  const change = (news, act) => withVersionNews(outbox, config, news, async () => act()).then(told);
  const make = (after, more?) => change({ after, ...more }, () => put(after, "version"));
  /** As an in-place job does. */
  async function swap(before, after) {
    await holdNotifications(outbox, config, after, { before, after });
    rmSync(before);
    put(after, "converted");
    releaseNotifications(outbox, after);
    await told();
  }
  return {
    at,
    server,
    files,
    original: files[1],
    change,
    make,
    swap,
    told,
    tell: (folder) => tellOfFolder(outbox, config, folder),
  };
}

const JELLYFINS = ["Jellyfin 10.11", "Jellyfin 12", "Emby"];

test.each(JELLYFINS)(
  "in %s a version keeps its viewers' state through a move, and goes with its file",
  async (name) => {
    const { at, server, change, make } = await scene(name);
    const [first, moved] = [at("parents/films/Buoy/Buoy.mp4"), at("parents/films/Buoy 2/Buoy 2.mp4")];
    await make(first);
    await until(() => server.itemAt(first)?.RunTimeTicks > 0);
    const { expectKept } = liveWith(server, first, [first]);
    await change({ before: first, after: moved }, () => {
      put(moved, "version");
      rmSync(dirname(first), { recursive: true });
    });
    expectKept(moved);
    await change({ before: moved }, () => rmSync(dirname(moved), { recursive: true }));
    await until(() => !server.itemAt(first) && !server.itemAt(moved));
  },
);

test.each(JELLYFINS)("in %s merged versions stay under their original when it is replaced", async (name) => {
  const { at, server, files, original, make, swap } = await scene(name);
  const { expectKept } = liveWith(server, original, files);
  const versions = [at("parents/films/Buoy/Buoy.mp4"), at("parents/films/Small/Buoy.mp4")];
  const leaders = () => versions.map((path) => server.itemAt(path).primaryId);
  for (const path of versions) await make(path, { mergeWith: original });
  expect(leaders()).toEqual(versions.map(() => server.itemAt(original).Id));

  const mp4 = original.replace("mkv", "mp4");
  await swap(original, mp4);
  expect(leaders()).toEqual(versions.map(() => server.itemAt(mp4).Id));
  expectKept(mp4);
});

test("where the version comes to lead, the title is still watched and tagged, also after a swap", async () => {
  const { at, server, files, original, make, swap } = await scene("Jellyfin 12");
  const { before, standingOf, playlist, namesIn } = liveWith(server, original, files);
  server.setWidths((path) => (path.includes("parents") ? 4096 : 3840));
  const version = at("parents/films/Buoy/Buoy small.mp4");
  await make(version, { mergeWith: original });
  expect([server.itemAt(original).primaryId, standingOf(version)]).toEqual([server.itemAt(version).Id, before]);

  const mp4 = original.replace("mkv", "mp4");
  await swap(original, mp4);
  expect([server.itemAt(mp4).primaryId, standingOf(mp4).viewings]).toEqual([
    server.itemAt(version).Id,
    before.viewings,
  ]);
  expect(namesIn(playlist)).toEqual(["Anchor.mkv", "Buoy small.mp4"]);
});

test.each(JELLYFINS.slice(0, 2))(
  "%s groups a version beside its film by itself, and a swap is still followed",
  async (name) => {
    const { at, server, files, original, make, swap } = await scene(name);
    const { expectKept } = liveWith(server, original, files);
    const version = at("films/Buoy/Buoy - kids.mp4");
    await make(version, { mergeWith: original });
    expect(server.itemAt(version)).toMatchObject({ ownerId: server.itemAt(original).Id });
    expect(server.requests.filter(({ path }) => path.startsWith("/Videos"))).toEqual([]);
    await swap(original, original.replace("mkv", "mp4"));
    expectKept(original.replace("mkv", "mp4"));
  },
);

test("Plex joins a version to its title, which outlasts a swap of either file", async () => {
  const { at, server, original, change, make, swap } = await scene("Plex");
  const item = Object.assign(server.itemAt(original), { viewCount: 2 });
  const [mp4, mkv] = [at("parents/films/Buoy/Buoy.mp4"), at("parents/films/Buoy/Buoy.mkv")];
  await make(mp4, { mergeWith: original });
  await change({ before: mp4, after: mkv }, () => renameSync(mp4, mkv));
  await swap(original, original.replace("mkv", "mp4"));
  expect([server.itemAt(mkv), server.itemAt(original.replace("mkv", "mp4")), item.viewCount]).toEqual([item, item, 2]);
  await change({ before: mkv }, () => rmSync(mkv));
  expect(item.versions).toEqual([]);
});

test.each(["Jellyfin 12", "Plex"])(
  "%s hears nothing of a mirror that it lacks, and hears late when it was down",
  async (name) => {
    const { at, server, original, change, make, tell, told } = await scene(name, ["films"]);
    const version = at("parents/films/Buoy/Buoy.mp4");
    await make(version, { mergeWith: original });
    await change({ before: version }, () => rmSync(version));
    tell(at("parents/films"));
    await told();
    expect(server.refreshes).toEqual([]);

    const beside = at("films/Buoy/Buoy - kids.mp4");
    await server.down();
    const making = make(beside);
    setTimeout(server.up, 300);
    await making;
    await until(() => server.itemAt(beside) !== undefined);
  },
);
