import * as z from "zod";
import type { Check } from "../../../../shared/api/route.ts";
import { PlayfitError } from "../../../../shared/base/errors.ts";
import { key, msg } from "../../../../shared/base/text/message.ts";
import type { Settings } from "../../../../shared/plan/settings/schema.ts";
import type { MediaServerInstance } from "../../../../shared/plan/settings/services.ts";
import { anyName, anyTable, anyText } from "../../../../shared/stack/media-servers/lenient.ts";
import { fetchJson, INTERACTIVE, type RequestLimits, ServiceError } from "../../services/request.ts";
import { type Query, withQuery } from "../port.ts";
import { plexClient } from "./client.ts";

export type Tautulli = { url: string; apiKey: string };

export const tautulliIn = ({ tautulliUrl: url, tautulliApiKey: apiKey = "" }: Settings): Tautulli | undefined =>
  url ? { url, apiKey } : undefined;

const replySchema = anyTable({ response: anyTable({ result: anyText, data: z.unknown().optional() }) });

/** The key travels in the query, so nothing that a server or a proxy answers is quoted. */
export async function askTautulli(
  { url, apiKey }: Tautulli,
  query: Query & { cmd: string },
  limits: RequestLimits,
): Promise<unknown> {
  if (!apiKey) throw new PlayfitError("usage", msg`Tautulli has an address but no key; set ${key("tautulliApiKey")}.`);
  const path = withQuery("/api/v2", { ...query, apikey: apiKey });
  const failed = (status: number): ServiceError =>
    new ServiceError(`Tautulli could not answer ${query.cmd} (${status}); its own log says more.`, status);
  const reply = await fetchJson({ name: "Tautulli", url, headers: {} }, { path }, limits).catch((error: unknown) => {
    const status = error instanceof ServiceError ? error.status : undefined;
    if (status === 404)
      throw new ServiceError("Tautulli has no API there (404); enable it, and check the address.", 404);
    throw status && status >= 400 && status !== 401 && status !== 403 ? failed(status) : error;
  });
  const response = replySchema.parse(reply)?.response;
  if (response?.result !== "success") throw failed(200);
  return response.data;
}

/** Tautulli's history names no file, so its Plex must be among the media servers. */
export async function plexOfTautulli(
  tautulli: Tautulli,
  servers: readonly MediaServerInstance[],
  limits: RequestLimits,
): Promise<MediaServerInstance> {
  const plexes = servers.filter(({ kind }) => kind === "plex");
  const info = await askTautulli(tautulli, { cmd: "get_server_info" }, limits).catch((error: unknown) => {
    if (plexes.length === 1 && error instanceof ServiceError && [200, 400].includes(error.status ?? 0)) return {};
    throw error;
  });
  const watched = anyTable({ pms_identifier: anyText, pms_name: anyName }).parse(info);
  const identityOf = async (plex: MediaServerInstance): Promise<string | undefined> =>
    (await plexClient(plex, limits).get("/identity")).machineIdentifier;
  const answers = await Promise.allSettled(plexes.map(identityOf));
  const found = plexes.find((_, at) => {
    const answer = answers[at];
    return answer?.status === "fulfilled" && answer.value === (watched?.pms_identifier ?? answer.value);
  });
  if (found) return found;
  const message = `Tautulli watches the Plex "${watched?.pms_name ?? "Plex"}", which alone knows the files; add it as a media server.`;
  throw answers.find((answer) => answer.status === "rejected")?.reason ?? new PlayfitError("usage", message);
}

export async function checkTautulli(tautulli: Tautulli, servers: readonly MediaServerInstance[]): Promise<Check> {
  const { name } = await plexOfTautulli(tautulli, servers, INTERACTIVE);
  return { ok: true, message: `Tautulli answers, and watches the media server "${name}".` };
}
