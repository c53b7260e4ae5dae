import { reply, route, serve } from "./server.ts";

/** `categories` gives each one's folder. A `completeDir` that is not a whole path lies in /config. */
export async function fakeSabnzbd({
  apiKey = "sabnzbd-key",
  completeDir = "/downloads/complete",
  categories = {},
  isOld = false,
  onEnd,
} = {}) {
  const violations = [];
  const modes = {
    get_config: () => ({
      config: {
        misc: { complete_dir: completeDir, download_dir: "/downloads/incomplete", api_key: apiKey },
        categories: Object.entries({ "*": "", ...categories }).map(([name, dir], order) => ({ name, order, dir })),
        servers: [{ name: "news", username: "reader", password: "**********" }],
      },
    }),
    fullstatus: () => ({
      status: { completedir: /^(\/|[a-z]:)/i.test(completeDir) ? completeDir : `/config/${completeDir}` },
    }),
  };

  function api({ query }) {
    if (query.apikey !== apiKey) {
      const error = query.apikey ? "API Key Incorrect" : "API Key Required";
      return isOld ? { status: false, error } : reply(403, error, "text/plain");
    }
    if (modes[query.mode]) return modes[query.mode]();
    violations.push(`mode=${query.mode} is not a mode of this fake`);
    return { status: false, error: "not implemented" };
  }

  const server = await serve((request) => route({ "GET /api": api }, request, violations), violations, onEnd);
  return { ...server, apiKey };
}
