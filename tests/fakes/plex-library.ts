import { existsSync, readdirSync, statSync } from "node:fs";
import { join, parse } from "node:path";
import { VIDEO_EXTENSION } from "../../exports/fakes/arr/tables.ts";
import { isInside } from "../../exports/fakes/paths.ts";
import { reply } from "./server.ts";

// Plex's source is closed. The routes are those of its OpenAPI file and of python-plexapi, and what a scan does is from
// users' reports: a file that takes another's place in one scan joins its item, and an item found without a file is lost.
// https://github.com/Radarr/Radarr/issues/1829
// Files of one title in one section are one item. The fake knows a title by the name, with or without " - LABEL".

const now = () => Math.floor(Date.now() / 1000);
const tagsIn = (query, kind) =>
  Object.entries(query).flatMap(([name, tag]) =>
    new RegExp(`^${kind}\\[\\d+\\]\\.tag\\.tag$`).test(name) ? { tag } : [],
  );

export function plexLibrary(container) {
  let [films, lastId] = [[], 0];
  const playlists = [];
  const byKey = (key) => films.find(({ ratingKey }) => ratingKey === String(key));
  const entryOf = (film) => ({ film, playlistItemID: ++lastId });
  const entriesOf = (playlist) => playlist.entries.filter(({ film }) => films.includes(film));
  const playlistOf = (id) => playlists.find(({ ratingKey }) => ratingKey === String(id));
  const metadataOf = ({ file, size, versions, ...film }) => ({
    ...film,
    Media: [{ file, size }, ...versions].map((part) => ({ Part: [part] })),
  });
  const filesOf = (film) => [film, ...film.versions].map(({ file }) => file);
  const itemAt = (file) => films.find((film) => filesOf(film).includes(file));
  const [accounts, history, labels] = [
    [
      { id: 0, name: "" },
      { id: 1, name: "Owner" },
    ],
    [],
    [],
  ];
  const labelsOf = (film) => [...(film.Label ?? []), ...(film.showLabel ?? [])].map(({ tag }) => tag);

  function page(request, rows, shown) {
    const start = Number(request.query["X-Plex-Container-Start"] ?? 0);
    const size = request.query["X-Plex-Container-Size"];
    return container(
      request,
      size && { totalSize: rows.length },
      "Metadata",
      rows.slice(start, size && start + Number(size)).map(shown),
    );
  }

  /** A file of the same name is read again only by an analysis: https://github.com/HaveAGitGat/Tdarr/issues/398 */
  function scan(section, folder, kind = "movie") {
    const files = (existsSync(folder) ? readdirSync(folder, { recursive: true }) : [])
      .filter((name) => VIDEO_EXTENSION.test(name) && !/(^|\/)\./.test(name))
      .map((name) => join(folder, name));
    const librarySectionID = Number(section);
    for (const file of files.filter((each) => !itemAt(each)).sort((a, b) => a.length - b.length)) {
      const [title, { size }] = [parse(file).name, statSync(file)];
      const isOf = (film) => film.librarySectionID === librarySectionID && `${title} - `.startsWith(`${film.title} - `);
      const known = {
        ratingKey: String(++lastId),
        type: kind === "show" ? "episode" : kind,
        librarySectionID,
        addedAt: now(),
      };
      if (films.some(isOf)) films.find(isOf).versions.push({ file, size });
      else films.push({ ...known, title, file, size, versions: [] });
    }
    films = films.filter((film) => {
      const parts = [{ file: film.file, size: film.size }, ...film.versions];
      const [first, ...versions] = parts.filter(({ file }) => !isInside(folder, file) || files.includes(file));
      return first && Object.assign(film, first, { versions });
    });
  }

  function edit({ query }) {
    const film = byKey(query.id);
    if (query["addedAt.value"]) film.addedAt = Number(query["addedAt.value"]);
    if (tagsIn(query, "label").length > 0) film.Label = tagsIn(query, "label");
    if (tagsIn(query, "collection").length > 0) film.Collection = tagsIn(query, "collection");
  }

  function move({ path, query }) {
    const [id, entryId] = path.match(/\d+/g);
    const { entries } = playlistOf(id);
    const indexOf = (wanted) => entries.findIndex(({ playlistItemID }) => playlistItemID === Number(wanted));
    const moved = entries.splice(indexOf(entryId), 1);
    entries.splice(indexOf(query.after) + 1, 0, ...moved);
  }

  return {
    scan,
    metadataOf: (key) => byKey(key) && metadataOf(byKey(key)),
    analyze(key) {
      for (const part of [byKey(key), ...byKey(key).versions]) part.size = statSync(part.file).size;
    },
    routes: {
      "GET /library/sections/:id/all": (request) => {
        const { file = "", label, "show.label": ofShow } = request.query;
        const has = (tags = [], key) => !key || tags.some(({ tag }) => tag === labels[key - 1]);
        const found = films
          .filter((film) => film.librarySectionID === request.id && filesOf(film).some((each) => each.includes(file)))
          .filter((film) => has(film.Label, label) && has(film.showLabel, ofShow));
        return page(request, found, ({ Label, showLabel, Collection, ...film }) => metadataOf(film));
      },
      "GET /library/sections/:id/label": (request) => {
        const used = new Set(films.filter((film) => film.librarySectionID === request.id).flatMap(labelsOf));
        labels.push(...[...used].filter((title) => !labels.includes(title)));
        const rows = [...used].map((title) => ({ key: String(labels.indexOf(title) + 1), title }));
        return container(request, {}, "Directory", rows);
      },
      "GET /accounts": (request) => container(request, {}, "Account", accounts),
      "GET /status/sessions/history/all": (request) => {
        const own = history.filter(({ accountID }) => accountID === Number(request.query.accountID));
        return page(request, own, ({ film, ...row }) => ({ ...row, ratingKey: byKey(film.ratingKey)?.ratingKey }));
      },
      "PUT /library/sections/:id/all": edit,
      "PUT /:/scrobble": ({ query }) => {
        const film = byKey(query.key);
        Object.assign(film, { viewCount: (film.viewCount ?? 0) + 1, viewOffset: undefined, lastViewedAt: now() });
      },
      "GET /:/progress": ({ query }) => void Object.assign(byKey(query.key), { viewOffset: Number(query.time) }),
      "PUT /:/rate": ({ query }) => void Object.assign(byKey(query.key), { userRating: Number(query.rating) }),
      "GET /playlists": (request) => {
        const listed = playlists.map(({ ratingKey, title }) => ({ ratingKey, title, smart: false }));
        return container(request, {}, "Metadata", listed);
      },
      "GET /playlists/:id/items": (request) => {
        if (!playlistOf(request.id)) return reply(404);
        const entries = entriesOf(playlistOf(request.id));
        const listed = entries.map(({ film, playlistItemID }) => ({ ...metadataOf(film), playlistItemID }));
        return container(request, {}, "Metadata", listed);
      },
      "PUT /playlists/:id/items": ({ id, query }) => {
        const keys = /^server:\/\/f{40}\/com\.plexapp\.plugins\.library\/library\/metadata\/(.+)/.exec(query.uri)[1];
        playlistOf(id).entries.push(...keys.split(",").map(byKey).map(entryOf));
      },
      "PUT /playlists/:id/items/\\d+/move": move,
    },
    controls: {
      itemAt,
      /** For a library too large to put on the disk. */
      addItems(rows) {
        films = films.concat(
          rows.map((row) => ({ ratingKey: String(++lastId), librarySectionID: 1, versions: [], ...row })),
        );
      },
      /** Someone other than the owner has watched it to the end. */
      addHistory(name, film, viewedAt = now()) {
        if (!accounts.some((account) => account.name === name)) accounts.push({ id: 1000 + accounts.length, name });
        history.push({ accountID: accounts.find((account) => account.name === name).id, film, viewedAt });
      },
      addPlaylist(title, members) {
        playlists.push({ ratingKey: String(++lastId), title, entries: members.map(entryOf) });
        return playlists.at(-1);
      },
      membersOf: (playlist) => entriesOf(playlist).map(({ film }) => film),
    },
  };
}
