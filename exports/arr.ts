import { type ArrClient, arrClient } from "../agent/integrations/arr/client.ts";
import { BACKGROUND, type RequestLimits } from "../agent/integrations/services/request.ts";
import { PlayfitError } from "../shared/base/errors.ts";
import type { ArrKind } from "../shared/plan/settings/services.ts";

export { allPages } from "../agent/integrations/arr/client.ts";
export { ServiceError } from "../agent/integrations/services/request.ts";
export type { components as Prowlarr } from "../shared/stack/arr/generated/prowlarr-v1.d.ts";
export type { components as Radarr } from "../shared/stack/arr/generated/radarr-v3.d.ts";
export type { components as Sonarr } from "../shared/stack/arr/generated/sonarr-v3.d.ts";
export type { ArrClient };

/** Without `url` and `apiKey`, `SONARR_BASE_URL` and `SONARR_API_KEY` serve, and likewise for the others. */
export type ClientOptions = Partial<RequestLimits> & { url?: string; apiKey?: string };

function clientOf<Kind extends ArrKind>(kind: Kind, options: ClientOptions): ArrClient<Kind> {
  const prefix = kind.toUpperCase();
  const { url = process.env[`${prefix}_BASE_URL`], apiKey = process.env[`${prefix}_API_KEY`], ...limits } = options;
  if (!url || !apiKey || !/^https?:\/\//i.test(url) || !URL.canParse(url))
    throw new PlayfitError(
      "usage",
      `Give a web address as url and an apiKey, or set ${prefix}_BASE_URL and ${prefix}_API_KEY.`,
    );
  return arrClient<Kind>({ name: kind, kind, url: url.replace(/\/+$/, ""), apiKey }, { ...BACKGROUND, ...limits });
}

export const sonarr = (options: ClientOptions = {}): ArrClient<"sonarr"> => clientOf("sonarr", options);
export const radarr = (options: ClientOptions = {}): ArrClient<"radarr"> => clientOf("radarr", options);
export const prowlarr = (options: ClientOptions = {}): ArrClient<"prowlarr"> => clientOf("prowlarr", options);
