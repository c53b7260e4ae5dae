import { utimesSync } from "node:fs";
import { basename } from "node:path";
import { expect } from "vitest";
import { fakeEmby, fakeJellyfin } from "../fakes/jellyfin.ts";
import { agentBox, putFilm } from "../support/agent.ts";

export const CAST = ["--device", "chromecast_3rd_gen"];
export const ADDED = "2019-05-06T07:08:09.000Z";
export const MODIFIED = new Date("2020-02-03T04:05:06.789Z");
export const mp4Of = (path) => path.replace(/mkv$/, "mp4");

export async function putOldFilm(path, options?) {
  utimesSync(await putFilm(path, options), MODIFIED, MODIFIED);
  return path;
}

/** A Jellyfin, or with `emby` an Emby, that knows the box's folder as /data. */
export async function startServer(box, { emby = false, type = "movies", ...options } = {}) {
  const server = await (emby ? fakeEmby : fakeJellyfin)({
    libraries: [{ path: "/data", dir: box.dir, type }],
    ...options,
  });
  const table = `[media_servers.${emby ? "emby" : "jellyfin"}]`;
  const config = `${table}\nurl = "${server.url}"\ntoken = "${server.token}"\npath_map = "/data=${box.dir}"\n`;
  box.configure(config);
  await server.scan();
  return { ...server, config };
}

/** Two people have made their own of the film at `path`. It is in the middle of a playlist of `files`. */
export function liveWith(server, path, files) {
  const [ann, bob] = ["Ann", "Bob"].map((name) => server.addUser(name));
  const item = Object.assign(server.itemAt(path), { DateCreated: ADDED, Tags: ["grown-ups"] });
  server.markWatched(ann, item, { at: "2024-01-02T03:04:05Z", count: 3, IsFavorite: true, Rating: 8 });
  server.markWatched(bob, item, { at: "2024-02-03T04:05:06Z", finished: false, PlaybackPositionTicks: 12_345_678_901 });
  // Ann sees this one too, but may not edit it.
  const playlist = server.addPlaylist("Friday", bob, files.map(server.itemAt), { isPublic: true });
  const collection = server.addCollection("Harbours", [item]);
  const namesIn = (list) => server.membersOf(list).map(({ Path }) => basename(Path));

  function standingOf(file) {
    const { DateCreated, Tags, Overview } = server.itemAt(file);
    const viewings = [ann, bob].map((user) => server.viewingOf(user, server.itemAt(file)));
    const [place, inCollection] = [playlist, collection].map((list) => namesIn(list).indexOf(basename(file)));
    return { DateCreated, Tags, hasOverview: Boolean(Overview), viewings, place, inCollection };
  }
  const before = standingOf(path);
  function expectKept(file) {
    expect([standingOf(file), namesIn(playlist).length, server.violations]).toEqual([before, files.length, []]);
  }
  return { ann, bob, playlist, collection, namesIn, before, standingOf, expectKept };
}

/** Three films, each in its own folder, of which the second has been lived with. */
export async function filmScene(options = {}, { film, name = (title) => `${title}/${title}.mkv` } = {}) {
  const box = agentBox();
  const files = [];
  for (const title of ["Anchor", "Buoy & Co, #2", "Cove"]) files.push(await putOldFilm(box.path(name(title)), film));
  const server = await startServer(box, options);
  const [, mkv] = files;
  const libraryScans = () => server.scans.filter(({ isWholeLibrary }) => isWholeLibrary).length;
  return { box, server, files, mkv, mp4: mp4Of(mkv), libraryScans, ...liveWith(server, mkv, files) };
}
