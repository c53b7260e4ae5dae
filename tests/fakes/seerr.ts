import { reply, route, serve } from "./server.ts";
import { specCheck } from "./spec.ts";

export async function fakeSeerr({ apiKey = "seerr-key", onEnd } = {}) {
  const [violations, rows] = [[], []];

  function page({ query }) {
    const [take, skip] = [Number(query.take ?? 10), Number(query.skip ?? 0)];
    const sorted = query.sortDirection === "asc" ? rows : rows.toReversed();
    return {
      pageInfo: { pages: Math.ceil(rows.length / take), pageSize: take, results: rows.length, page: skip / take + 1 },
      results: sorted.slice(skip, skip + take),
    };
  }

  const check = specCheck("seerr.yml", violations, /^$/);
  const server = await serve(
    (request) => {
      if (request.headers["x-api-key"] !== apiKey) return reply(403, { message: "You do not have permission" });
      check({ ...request, path: request.path.replace("/api/v1", "") });
      return route({ "GET /api/v1/request": page }, request, violations);
    },
    violations,
    onEnd,
  );

  return {
    ...server,
    apiKey,
    /** With `tvdbId` it is for a series. `by` is a Jellyfin account, which has no username in Seerr. */
    addRequest({ tmdbId = 1, tvdbId, by = "ann", at = Date.now(), status = 2 }) {
      const type = tvdbId ? "tv" : "movie";
      rows.push({
        id: rows.length + 1,
        type,
        status,
        createdAt: new Date(at).toISOString(),
        media: { mediaType: type, tmdbId, tvdbId },
        requestedBy: { id: 1, email: `${by}@example.org`, username: null, jellyfinUsername: by, displayName: by },
      });
    },
  };
}
