import { PlayfitError } from "../../../shared/base/errors.ts";
import { namesUnder } from "../../../shared/base/paths/path-map.ts";
import { labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import { callService, fetchJson, type RequestLimits } from "../services/request.ts";
import type { MediaServer } from "./media-server.ts";

type Section = { key: string; Location?: { path: string }[] };
type Metadata = { ratingKey?: string; Media?: { Part?: { file?: string }[] }[] };
type Reply = { MediaContainer?: { Directory?: Section[]; Metadata?: Metadata[] } };

export function plexServer(instance: MediaServerInstance, limits: RequestLimits): MediaServer {
  const service = { name: labelOf(instance), url: instance.url, headers: { "x-plex-token": instance.token } };
  const get = async (path: string): Promise<NonNullable<Reply["MediaContainer"]>> =>
    (await fetchJson<Reply>(service, { path }, limits)).MediaContainer ?? {};
  const sections = async (): Promise<Section[]> => (await get("/library/sections")).Directory ?? [];
  const foldersOf = ({ Location = [] }: Section): string[] => Location.map(({ path }) => path);
  const filesOf = ({ Media = [] }: Metadata): string[] =>
    Media.flatMap(({ Part = [] }) => Part.flatMap(({ file }) => file ?? []));

  return {
    async refresh(folder) {
      const holding = (await sections()).filter((section) =>
        foldersOf(section).some((path) => namesUnder(path, folder)),
      );
      if (holding.length === 0) {
        const message = `No library of ${service.name} holds "${folder}"; add a path mapping if it knows the folder by another path.`;
        throw new PlayfitError("path-not-found", message);
      }
      for (const { key } of holding) {
        const path = `/library/sections/${encodeURIComponent(key)}/refresh?path=${encodeURIComponent(folder)}`;
        await callService(service, { path }, limits);
      }
    },
    async playing() {
      const files = ((await get("/status/sessions")).Metadata ?? []).map(async (session) => {
        if (filesOf(session).length > 0 || !session.ratingKey) return filesOf(session);
        // A transcoded session describes the stream, not the file.
        const { Metadata = [] } = await get(`/library/metadata/${encodeURIComponent(session.ratingKey)}`).catch(() => ({
          Metadata: [],
        }));
        return Metadata.flatMap(filesOf);
      });
      return (await Promise.all(files)).flat();
    },
    folders: async () => (await sections()).flatMap(foldersOf),
  };
}
