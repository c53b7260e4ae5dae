import { readdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { formatCount } from "../../../shared/base/text/units.ts";
import { containerName } from "../../../shared/media/containers/containers.ts";
import { linkedUids, readSegment, readUid } from "../../../shared/media/containers/segment.ts";
import { keepsSegment } from "../../../shared/plan/planner/own-writer.ts";
import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";
import { disk } from "../../base/files/disk.ts";

/** More than a series has in one folder. Each costs a few seeks. */
const MOST_NEIGHBOURS = 200;

/** Only MKV has a UID, by which players find a shared opening among the files of its folder. */
export async function brokenLinks(path: string, { source, result }: Plan): Promise<Warning[]> {
  if (source.container !== "mkv" || keepsSegment(source.container, result.container)) return [];
  const entries = await readdir(dirname(path), { withFileTypes: true }).catch(() => []);
  const neighbours = entries.filter(
    (each) => each.isFile() && /\.mkv$/i.test(each.name) && each.name !== basename(path),
  );
  const uid = neighbours.length > 0 && (await disk.read(path, readUid));
  const linking: string[] = [];
  for (const { name } of uid ? neighbours.slice(0, MOST_NEIGHBOURS) : []) {
    const segment = await disk.read(join(dirname(path), name), readSegment).catch(() => undefined);
    if (segment && linkedUids(segment).some((linked) => linked === uid)) linking.push(name);
  }
  if (linking.length === 0) return [];
  const others = linking.length > 1 ? ` and ${formatCount(linking.length - 1, "more file")}` : "";
  const message = `${containerName(result.container)} has no place for its segment UID, so the link to it from "${linking[0]}"${others} is broken; undo this and keep MKV if you need that`;
  return [{ code: "metadata-lost", message }];
}
