import { once } from "es-toolkit";
import { isSamePath, joinLike, namesUnder } from "../../../../shared/base/paths/path-map.ts";
import type { Files, FoundItem, Located } from "../port.ts";
import { type Client, type Metadata, type Section, searchType, timeOf } from "./client.ts";

const foldersOf = ({ Location = [] }: Section): string[] => Location.map(({ path }) => path);
const partsOf = ({ Media = [] }: Metadata): { file?: string; size?: number }[] =>
  Media.flatMap(({ Part = [] }) => Part);
export const filesOf = (item: Metadata): string[] => partsOf(item).flatMap(({ file }) => file ?? []);
const folderOf = ({ path, root }: Located): string => joinLike(root, ...(namesUnder(root, path) ?? []).slice(0, -1));

export function plexFiles({ get, send, metadataOf }: Client): Files {
  const sections = once(async (): Promise<Section[]> => (await get("/library/sections")).Directory ?? []);
  const holding = async (path: string): Promise<Section[]> =>
    (await sections()).filter((section) => foldersOf(section).some((folder) => namesUnder(folder, path)));

  async function refresh(path: string): Promise<void> {
    for (const { key } of await holding(path)) {
      await send("GET", `/library/sections/${encodeURIComponent(key)}/refresh`, { path });
    }
  }

  return {
    refresh,
    folders: async () => (await sections()).flatMap(foldersOf),
    async itemsAt({ path }) {
      const found: FoundItem[] = [];
      for (const { key, type } of await holding(path)) {
        const query = { type: searchType(type), file: path };
        const { Metadata = [] } = await get(`/library/sections/${encodeURIComponent(key)}/all`, query);
        for (const listed of Metadata) {
          // The filter also takes a part of a path.
          const part = partsOf(listed).find(({ file = "" }) => isSamePath(file, path));
          if (!part) continue;
          const { ratingKey: id, addedAt, Label = [] } = await metadataOf(listed.ratingKey);
          const labels = Label.map(({ tag }) => tag);
          found.push({ id, size: part.size, addedAt: timeOf(addedAt), labels, isProbed: true });
        }
      }
      return found;
    },
    scanFor: async (file) => ({ folder: folderOf(file), start: () => refresh(folderOf(file)) }),
    // The scan finds new subtitles. Only an analysis is sure to read the streams again.
    async reread({ id }, file) {
      await refresh(folderOf(file));
      await send("PUT", `/library/metadata/${encodeURIComponent(id)}/analyze`);
    },
  };
}
