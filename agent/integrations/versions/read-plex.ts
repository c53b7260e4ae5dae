import { labelOf, type MediaServerInstance } from "../../../shared/plan/settings/services.ts";
import type { Watch } from "../../../shared/stack/versions/title-facts.ts";
import { foldedName } from "../../base/files/letter-case.ts";
import { type Client, type Metadata, plexClient, searchType } from "../media-servers/plex/client.ts";
import { filesOf } from "../media-servers/plex/files.ts";
import type { Query } from "../media-servers/port.ts";
import { everyRow } from "../services/read-lists.ts";
import type { RequestLimits } from "../services/request.ts";
import { emptyReading, isAsked, PAGE_SIZE, type Questions, type Reading } from "./reading.ts";

type List = (path: string, query?: Query) => Promise<Metadata[]>;

const OWNER_ID = 1;

export async function readPlex(
  instance: MediaServerInstance,
  questions: Questions,
  limits: RequestLimits,
): Promise<Reading> {
  const client = plexClient(instance, limits);
  const list: List = (path, query) =>
    everyRow(labelOf(instance), async (start) => {
      const paging = { "X-Plex-Container-Start": start, "X-Plex-Container-Size": PAGE_SIZE };
      const { Metadata = [], totalSize, size } = await client.get(path, { ...query, ...paging });
      return { rows: Metadata, total: totalSize ?? size };
    });

  const reading = emptyReading();
  let items: Metadata[] = [];
  for (const section of (await client.get("/library/sections")).Directory ?? []) {
    if (section.type !== "movie" && section.type !== "show") continue;
    const [path, type] = [`/library/sections/${encodeURIComponent(section.key)}`, searchType(section.type)];
    if (questions.needsDates || questions.needsWatches) items = items.concat(await list(`${path}/all`, { type }));
    const labels = questions.tags.length > 0 ? (await client.get(`${path}/label`)).Directory : [];
    for (const { key, title = "" } of labels ?? []) {
      const tag = foldedName(title);
      if (!questions.tags.includes(tag)) continue;
      const labelled = await list(`${path}/all`, { type, [section.type === "show" ? "show.label" : "label"]: key });
      reading.tags.set(tag, [...(reading.tags.get(tag) ?? []), ...labelled.flatMap(filesOf)]);
    }
  }
  for (const item of questions.needsDates ? items : [])
    for (const file of filesOf(item)) if (item.addedAt) reading.added.push([file, item.addedAt * 1000]);
  return questions.needsWatches ? { ...reading, ...(await readWatches(client, list, items, questions)) } : reading;
}

/** An item shows only the owner's state. What the other accounts have finished is in the server's history. */
async function readWatches(
  { get }: Client,
  list: List,
  items: readonly Metadata[],
  questions: Questions,
): Promise<Pick<Reading, "viewers" | "watches">> {
  const accounts = ((await get("/accounts")).Account ?? []).filter(({ id, name }) => name || id === OWNER_ID);
  const names = new Map(accounts.map(({ id, name = "" }) => [id, foldedName(name)]));
  const watches: Watch[] = [];
  function note(id: number, item: Metadata | undefined, isFinished: boolean, seconds?: number): void {
    const viewer = names.get(id);
    if (!item || viewer === undefined || !isAsked(questions, viewer)) return;
    const [at, isEpisode] = [seconds && seconds * 1000, item.type === "episode"];
    for (const path of filesOf(item)) watches.push({ viewer, path, isFinished, isEpisode, at });
  }
  for (const item of items) {
    if (item.viewCount) note(OWNER_ID, item, true, item.lastViewedAt);
    if (item.viewOffset) note(OWNER_ID, item, false, item.lastViewedAt);
  }
  const byKey = new Map(items.map((item) => [item.ratingKey, item]));
  for (const [id, viewer] of names) {
    if (id === OWNER_ID || !isAsked(questions, viewer)) continue;
    for (const { ratingKey, viewedAt } of await list("/status/sessions/history/all", { accountID: id }))
      note(id, byKey.get(ratingKey), true, viewedAt);
  }
  return { viewers: [...names.values()], watches };
}
