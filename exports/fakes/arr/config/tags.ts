import { type Routes, reply } from "../../server.ts";
import { byId, readRoutes } from "../api.ts";
import type { SonarrApi, TagRow, WithId } from "../rows.ts";
import type { ArrState } from "../state.ts";
import { crudRoutes, isBlank, notEmpty, uniqueIn, validate } from "./rest.ts";

function usesOf(arr: ArrState, id: number): Record<string, number[] | undefined> {
  const users = (rows: (WithId & { tags?: number[] })[]) =>
    rows.filter(({ tags }) => tags?.includes(id)).map((row) => row.id);
  return {
    delayProfileIds: [],
    importListIds: [],
    notificationIds: users(arr.connections),
    [arr.isSonarr ? "restrictionIds" : "releaseProfileIds"]: users(arr.releaseProfiles),
    indexerIds: users(arr.indexers),
    ...(!arr.isV3 && { downloadClientIds: [], autoTagIds: [] }),
    [`${arr.words.title}Ids`]: users(arr.titles),
  };
}

type SentTag = SonarrApi["TagResource"];

function accept(arr: ArrState, { id, label: sent }: SentTag): Omit<TagRow, "id"> {
  const label = sent ?? "";
  const isStrict = !arr.isSonarr && arr.atLeast("6");
  validate([
    notEmpty("Label", label),
    [isStrict && !isBlank(label) && !/^[a-z0-9-]+$/i.test(label), "Label", "Allowed characters a-z, 0-9 and -"],
  ]);
  const tag = { id, label: label.toLowerCase() };
  uniqueIn(arr.tags, tag, "label", "Tags.Label");
  return tag;
}

export function tagRoutes(arr: ArrState): Routes {
  const routes = crudRoutes(arr, "tag", "tags", {
    rows: arr.tags,
    accept: (body: SentTag) => accept(arr, body),
    deleting(id) {
      const { label } = byId(arr.tags, id);
      if (Object.values(usesOf(arr, id)).flat().length === 0) return;
      throw reply(409, { message: `Tag with ID ${id} '${label}' cannot be deleted since it's still in use` });
    },
  });
  return {
    ...routes,
    ...readRoutes("tag/detail", arr.tags, (tag) => ({ ...tag, ...usesOf(arr, tag.id) })),
    "GET /tag": () => arr.tags.toSorted((a, b) => a.label.localeCompare(b.label)),
    // The app looks for the label before it lowers the case, so "Anime" clashes with "anime" instead of finding it.
    "POST /tag": (request) => {
      const sent: SentTag = request.body;
      const existing = arr.tags.find(({ label }) => label === sent.label);
      return existing ? reply(201, existing) : routes["POST /tag"]?.(request);
    },
  };
}
