import { reply } from "./server.ts";

const listIn = (value = []) => [value].flat().flatMap((each) => each.split(","));

/** The users of a Jellyfin, its items, and what each user has watched. */
export function watchState(violations) {
  const [users, items, viewings] = [[], [], new Map()];
  let lastId = 0;
  function add(rows, fields) {
    rows.push({ Id: String(++lastId).padStart(32, "0"), ...fields });
    return rows.at(-1);
  }

  function page({ query }) {
    const user = users.find(({ Id }) => Id === query.userId);
    if (query.userId && !user) return reply(404);
    if (query.recursive !== "true") violations.push("GET /Items without recursive lists only the libraries");
    const [types, places] = [listIn(query.includeItemTypes), listIn(query.excludeLocationTypes)];
    const found = items.filter(
      (item) => types.includes(item.Type) && !places.includes(item.LocationType) && !user?.hidden.includes(item),
    );
    const start = Number(query.startIndex ?? 0);
    const shown = found.slice(start, query.limit && start + Number(query.limit)).map((item) => ({
      ...item,
      ProviderIds: listIn(query.fields).includes("ProviderIds") ? item.ProviderIds : undefined,
      UserData: user && (viewings.get(user.Id + item.Id) ?? { Played: false, PlayCount: 0 }),
    }));
    return { Items: shown, TotalRecordCount: found.length, StartIndex: start };
  }

  return {
    routes: {
      "GET /Users": ({ query }) =>
        users
          .filter(({ Policy }) => query.isDisabled === undefined || String(Policy.IsDisabled) === query.isDisabled)
          .map(({ hidden, ...user }) => user),
      "GET /Items": page,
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
      watch(user, item, { at = Date.now(), count = 1, finished = true } = {}) {
        const LastPlayedDate = new Date(at).toISOString().replace("Z", "0000Z");
        viewings.set(user.Id + item.Id, { Played: finished, PlayCount: count, LastPlayedDate });
      },
    },
  };
}
