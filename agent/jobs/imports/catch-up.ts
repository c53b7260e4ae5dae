import { joinLike } from "../../../shared/base/paths/path-map.ts";
import type { Title } from "../../../shared/stack/arr/records.ts";
import type { Database } from "../../base/storage/database.ts";
import type { ArrApi } from "../../integrations/arr/arr-api.ts";
import { importsSince, isImportOf } from "../../integrations/arr/look-up.ts";
import { orMissing } from "../../integrations/services/request.ts";
import type { Intake } from "../queue/intake.ts";

const cursorKey = ({ name, url }: ArrApi["instance"]): string => `history-read-until:${name}:${url}`;
const newestKey = ({ name, url }: ArrApi["instance"]): string => `history-newest-rows:${name}:${url}`;

/** An Arr gives its dates in whole seconds. */
const PRECISION_MS = 1000;

type Row = Awaited<ReturnType<typeof importsSince>>[number];
const keyOf = ({ date, titleId, data }: Row): string => [date, titleId, data?.fileId ?? data?.importedPath].join(" ");

/** Imports from before playfit first knew of an instance belong to the existing library, which is opt-in. */
export function startHistory(db: Database, instance: ArrApi["instance"]): void {
  if (!instance.catchUp) db.setMeta(cursorKey(instance), undefined);
  else if (!db.meta(cursorKey(instance))) db.setMeta(cursorKey(instance), new Date().toISOString());
}

/** Queues the imports whose webhooks never came: an Arr sends each once, and stops sending after failures. */
export async function catchUp(
  { db, intake }: { db: Database; intake: Intake },
  arr: ArrApi,
  ownConnections: () => Promise<{ tags?: number[] | null }[]>,
): Promise<number> {
  const { name, kind } = arr.instance;
  const since = db.meta(cursorKey(arr.instance));
  const listed = since ? await importsSince(arr, since) : [];
  // The history includes the moment asked for, so its newest rows come again, also once their jobs have been pruned.
  const read: string[] = JSON.parse(db.meta(newestKey(arr.instance)) ?? "[]");
  const rows = listed.filter((row) => !read.includes(keyOf(row)));
  if (!since || rows.length === 0) return 0;

  // Tags on playfit's connection limit it to some titles, and the history must not get round that.
  const connections = (await orMissing(ownConnections())) ?? [];
  const isWanted = (title: Title): boolean =>
    connections.length === 0 ||
    connections.some(({ tags }) => !tags?.length || tags.some((tag) => title.tags?.includes(tag)));

  let queued = 0;
  for (const id of new Set(rows.flatMap(({ titleId }) => titleId ?? []))) {
    const title = await arr.title(id);
    if (!title?.path || !isWanted(title)) continue;
    const imports = rows.filter(({ titleId }) => titleId === id).map(({ data }) => data ?? {});
    // Going by the present records leaves out what has been upgraded or deleted since, and follows a rename.
    for (const file of await arr.files(id)) {
      const reported = joinLike(title.path, file.relativePath ?? "");
      const wasImported = imports.some((data) => isImportOf(data, title, file));
      if (!wasImported || !intake.accepts(reported)) continue;
      const facts = { kind, titleId: id, fileId: file.id, originalLanguage: title.originalLanguage?.name ?? undefined };
      if ((await intake.fromImport({ reported, instance: name, facts }, "catch-up")).isNew) queued += 1;
    }
  }
  // The Arr's own dates are used, since its clock may differ from this one.
  const latest = rows.reduce((time, { date = "" }) => Math.max(time, Date.parse(date) || 0), Date.parse(since));
  const newest = listed.filter(({ date = "" }) => Date.parse(date) >= latest - PRECISION_MS).map(keyOf);
  db.transaction(() => {
    db.setMeta(cursorKey(arr.instance), new Date(latest).toISOString());
    db.setMeta(newestKey(arr.instance), JSON.stringify(newest));
  });
  return queued;
}
