import { pick } from "es-toolkit";
import { reply } from "./server.ts";

export const listIn = (value = []) => [value].flat().flatMap((each) => each.split(","));

const UNWATCHED = { Played: false, PlayCount: 0, PlaybackPositionTicks: 0, IsFavorite: false };
const ALWAYS = "Id Type Name IsFolder SeriesId ParentIndexNumber IndexNumber LocationType RunTimeTicks".split(" ");
const ON_REQUEST = ["Path", "ProviderIds", "DateCreated", "Tags", "Genres", "Overview", "Etag", "MediaSources"];
/** ItemUpdateController.cs sets these to whatever it is sent, nothing included. */
const OVERWRITTEN = ["Name", "Overview", "Genres", "Tags", "ProviderIds", "IndexNumber", "ParentIndexNumber"];

/** The users of a Jellyfin or an Emby, its items, and what each user has watched. */
export function itemStore(violations, { isEmby, reattaches }) {
  const [users, items, viewings, detached] = [[], [], new Map(), new Map()];
  let lastId = 0;
  function add(rows, fields) {
    rows.push({ Id: String(++lastId).padStart(32, "0"), ...fields });
    return rows.at(-1);
  }
  const linked = ({ path }) => items.find(({ Path }) => Path === path);
  const isVisible = (item, user) =>
    !user.hidden.includes(item) && (!item.owner || item.isPublic || item.owner === user);
  const viewingOf = (user, item) => ({ ...UNWATCHED, ...viewings.get(user.Id + item.Id) });
  const update = (user, item, data) => void viewings.set(user.Id + item.Id, { ...viewingOf(user, item), ...data });

  function dtoOf(item, fields, user?) {
    const MediaSources = fields.includes("MediaSources") && store.versions.sourcesOf(item);
    const all = { ...item, MediaSources, Etag: String(item.saves) };
    const UserData = user && viewingOf(user, item);
    // https://github.com/jessielw/Reclaimerr/issues/83
    if (user && isEmby && !fields.includes("UserDataPlayCount")) UserData.PlayCount = 0;
    if (user && isEmby && !fields.includes("UserDataLastPlayedDate")) UserData.LastPlayedDate = undefined;
    const { Tags, ...dto } = pick(all, [...ALWAYS, ...ON_REQUEST.filter((name) => fields.includes(name))]);
    return { ...dto, UserData, ...(isEmby ? { TagItems: Tags?.map((Name) => ({ Name })) } : { Tags }) };
  }

  function passes(item, { filters, tags }, user) {
    if (tags && !item.Tags?.some((tag) => tags.toLowerCase().split("|").includes(tag.toLowerCase()))) return false;
    if (filters === "IsPlayed") return viewingOf(user, item).Played;
    return filters !== "IsResumable" || viewingOf(user, item).PlaybackPositionTicks > 0;
  }

  function matching({ ids, parentId, path, recursive, includeItemTypes, excludeLocationTypes, ...query }, user) {
    // Linked children are listed only for a user.
    if (parentId) return user ? items.find(({ Id }) => Id === parentId).links.flatMap((to) => linked(to) ?? []) : [];
    if (!ids && recursive !== "true") violations.push("GET /Items without recursive lists only the libraries");
    return items.filter(
      (item) =>
        (!ids || listIn(ids).includes(item.Id)) &&
        !store.versions.isHidden(item, query) &&
        passes(item, query, user) &&
        (!path || !isEmby || item.Path === path) &&
        (!includeItemTypes || listIn(includeItemTypes).includes(item.Type)) &&
        !listIn(excludeLocationTypes).includes(item.LocationType),
    );
  }

  function page({ query }) {
    const user = users.find(({ Id }) => Id === query.userId);
    if (query.userId && !user) return reply(404);
    const found = matching(query, user).filter((item) => !user || isVisible(item, user));
    const start = Number(query.startIndex ?? 0);
    const shown = found.slice(start, query.limit && start + Number(query.limit));
    const Items = shown.map((item) => dtoOf(item, listIn(query.fields), user));
    return { Items, TotalRecordCount: found.length, StartIndex: start };
  }

  /** An API key is no user, so these routes must be given one. */
  function forUser(userId, itemId) {
    if (!userId) throw reply(400, "Guid can't be empty", "text/plain");
    const [user, item] = [users.find(({ Id }) => Id === userId), items.find(({ Id }) => Id === itemId)];
    if (!user || !item || !isVisible(item, user)) throw reply(404);
    return [user, item];
  }
  const whole = ([user, item]) => dtoOf(item, ON_REQUEST, user);

  function edit({ ids: [id], body }) {
    const item = items.find(({ Id }) => Id === id);
    if (!item) return reply(404);
    for (const name of OVERWRITTEN) item[name] = body[name];
    if (isEmby) item.Tags = body.TagItems?.map(({ Name }) => Name);
    Object.assign(item, { DateCreated: body.DateCreated ?? item.DateCreated, saves: item.saves + 1 });
    return reply(204);
  }

  const jellyfinRoutes = {
    "GET /Items/:item": ({ ids: [id], query }) => whole(forUser(query.userId, id)),
    "POST /UserItems/:item/UserData": ({ ids: [id], query, body }) => update(...forUser(query.userId, id), body),
  };
  const embyRoutes = {
    "GET /Users/Query": () => ({ Items: users.map(({ hidden, ...user }) => user) }),
    "GET /Users/:item/Items/:item": ({ ids }) => whole(forUser(...ids)),
    // What is left out is reset: https://github.com/ellite/scrob/issues/168
    "POST /Users/:item/Items/:item/UserData": ({ ids, body: { IsFavorite, ...body } }) =>
      update(...forUser(...ids), { Played: false, PlayCount: 0, PlaybackPositionTicks: 0, ...body }),
    "POST /Users/:item/FavoriteItems/:item": ({ ids }) => update(...forUser(...ids), { IsFavorite: true }),
  };

  const store = {
    users,
    items,
    add,
    linked,
    isVisible,
    dtoOf,
    readDelayMs: 250,
    widthOf: () => 1920,
    /** A removed item's user data is set aside under its provider's id, for a later item that has the same. */
    detach(item) {
      for (const user of users) {
        if (item.ProviderIds.Tmdb) detached.set(user.Id + item.ProviderIds.Tmdb, viewings.get(user.Id + item.Id));
        viewings.delete(user.Id + item.Id);
      }
    },
    reattach(item) {
      for (const user of reattaches ? users : []) update(user, item, detached.get(user.Id + item.ProviderIds.Tmdb));
    },
    routes: {
      "GET /Users": ({ query }) =>
        users
          .filter(({ Policy }) => query.isDisabled === undefined || String(Policy.IsDisabled) === query.isDisabled)
          .map(({ hidden, ...user }) => user),
      "GET /Items": page,
      "POST /Items/:item": edit,
      ...(isEmby ? embyRoutes : jellyfinRoutes),
    },
    controls: {
      /** `hidden` has the items that the user may not see. */
      addUser: (Name, { disabled = false, hidden = [] } = {}) =>
        add(users, { Name, Policy: { IsDisabled: disabled }, hidden }),
      addMovie: (tmdbId) => add(items, { Type: "Movie", ProviderIds: { Tmdb: String(tmdbId) } }),
      addSeries: (tvdbId) => add(items, { Type: "Series", ProviderIds: { Tvdb: String(tvdbId) } }),
      /** A missing one is listed by its metadata alone. */
      addEpisode: (series, season, number, { missing = false } = {}) =>
        add(items, {
          Type: "Episode",
          SeriesId: series.Id,
          ParentIndexNumber: season,
          IndexNumber: number,
          LocationType: missing ? "Virtual" : "FileSystem",
        }),
      markWatched(user, item, { at = Date.now(), count = 1, finished = true, ...more } = {}) {
        const LastPlayedDate = new Date(at).toISOString().replace("Z", "0000Z");
        update(user, item, { Played: finished, PlayCount: count, LastPlayedDate, ...more });
      },
      viewingOf,
    },
  };
  return store;
}
