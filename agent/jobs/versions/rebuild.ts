import { exists } from "../../base/files/durable.ts";
import { versionsUnder } from "../../engine/versions/entries.ts";
import { filmOf, filmPathOf, originalOf } from "../../engine/versions/names.ts";
import { bytesIn } from "../../engine/versions/state.ts";
import { recordedOriginals } from "../../engine/versions/written.ts";
import { identityFrom } from "../job.ts";
import type { Keeping } from "./needs.ts";
import { homeOf, type Subject } from "./subject.ts";
import { blankEntry, type Entry } from "./version-index.ts";

/** Lists the versions that lie in a place of which the index knows none, also those whose originals have gone. Gives the originals. */
export async function readRecords({ db, index, stopping }: Keeping, subject: Subject): Promise<string[]> {
  const { library, version } = subject;
  if (index.hasFilesUnder(version.name, homeOf(subject))) return [];
  const found: Entry[] = [];
  for await (const record of versionsUnder(homeOf(subject))) {
    stopping.throwIfAborted();
    const original = originalOf(record, version.place);
    if (!original || !record.original) continue;
    // Another library of the same name may have filled this mirror.
    const elsewhere = (await recordedOriginals(record)).map((path) => exists(path).catch(() => true));
    if (!(await exists(original).catch(() => true)) && (await Promise.all(elsewhere)).includes(true)) continue;
    const { size, modifiedMs, disk } = record.original;
    found.push({
      ...blankEntry(version.name, original, library),
      path: filmPathOf(record) ?? null,
      bytes: filmOf(record)?.link ? 0 : bytesIn(record),
      identity: identityFrom({ size, modified: Math.trunc(modifiedMs) }),
      disk: String(disk),
      isFollowed: true,
    });
  }
  db.transaction(() => {
    for (const entry of found) index.put({ ...index.get(entry.version, entry.original), ...entry });
  });
  return found.map(({ original }) => original);
}
