import { discMedia } from "../../shared/plan/planner/disc.ts";
import { planJson } from "../../shared/plan/planner/plan-json.ts";
import { plan } from "../../shared/plan/planner/planner.ts";
import { type Disc, discSize } from "../base/files/discs.ts";
import { statOf } from "../base/files/durable.ts";
import { libraryOf } from "./locate.ts";
import type { Scan } from "./scan.ts";

/** Gives a disc its one entry in the index. False if it is not there. */
export async function listDisc({ index, libraries, onChange }: Scan, disc: Disc): Promise<boolean> {
  const { path, kind } = disc;
  const library = libraryOf(libraries, path);
  const stats = await statOf(path).catch(() => {});
  if (!library || !stats || stats.isSymbolicLink()) return false;
  const size = await discSize(disc);
  const row = index.get(path);
  const isListed = row?.size === size && index.factsOf(path).disc === kind;
  if (isListed && row.settingsKey === library.settingsKey && row.library === library.root) return true;

  const [media, facts] = [discMedia(size), { disc: kind }];
  const planned = planJson(path, plan(media, library.target, library.settings, facts));
  index.put(path, library, Object.assign(stats, { size }), { media, facts, plan: planned });
  onChange(path);
  return true;
}
