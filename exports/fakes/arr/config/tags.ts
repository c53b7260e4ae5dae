import { reply } from "../../server.ts";
import { byId, readRoutes } from "../api.ts";
import { crudRoutes, isBlank, notEmpty, uniqueIn, validate } from "./rest.ts";

function usesOf(arr, id) {
  const users = (rows) => rows.filter(({ tags }) => tags?.includes(id)).map((row) => row.id);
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

function accept(arr, { id, label }) {
  const isStrict = !arr.isSonarr && arr.atLeast("6");
  validate([
    notEmpty("Label", label),
    [isStrict && !isBlank(label) && !/^[a-z0-9-]+$/i.test(label), "Label", "Allowed characters a-z, 0-9 and -"],
  ]);
  const tag = { id, label: label.toLowerCase() };
  uniqueIn(arr.tags, tag, "label", "Tags.Label");
  return tag;
}

export function tagRoutes(arr) {
  const routes = crudRoutes(arr, "tag", "tags", {
    accept: (body) => accept(arr, body),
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
      const existing = arr.tags.find(({ label }) => label === request.body.label);
      return existing ? reply(201, existing) : routes["POST /tag"](request);
    },
  };
}
