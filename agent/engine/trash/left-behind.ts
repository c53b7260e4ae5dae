import { join, parse } from "node:path";
import { sameTitle } from "../../../shared/convert/trash/same-title.ts";
import { exists, moveWithoutOverwriting } from "../../base/files/durable.ts";
import { seemsToHave } from "../../base/files/identity.ts";
import { isIgnoredName, isVideoName, listFolder, withoutVersions } from "../../base/files/walk.ts";
import type { TrashEntry } from "./record.ts";

export type LeftFile = { path: string; isFilm: boolean; message: string };

const TWO_COPIES = "the folder then has two copies of the film, so remove the one that you do not want";

/** For an original that was cut short or overwritten in the trash, whose result may be the only whole film. */
export async function setResultAside({ folder, record }: TrashEntry): Promise<LeftFile> {
  const { name, ext } = parse(record.result.name);
  const path = join(folder, `${name} - converted${ext}`);
  await moveWithoutOverwriting(join(folder, record.result.name), path);
  const why = "since the original no longer has all that it had";
  return { path, isFilm: true, message: `The converted film stays as "${path}", ${why}; ${TWO_COPIES}` };
}

/** The files that an undo leaves beside the original, since playfit did not write them as they are. */
export async function leftBehindBy({ folder, record }: TrashEntry): Promise<LeftFile[]> {
  const { original, result, sidecars } = record;
  const left: LeftFile[] = [];
  const stays = (name: string, isFilm: boolean, why: string): void => {
    const path = join(folder, name);
    left.push({ path, isFilm, message: `"${path}" stays, since ${why}${isFilm ? `; ${TWO_COPIES}` : ""}` });
  };
  for (const file of result.name === original.name ? sidecars : [result, ...sidecars]) {
    const path = join(folder, file.name);
    if (!(await exists(path)) || (await seemsToHave(path, file.fingerprint))) continue;
    stays(
      file.name,
      file === result,
      `it has been ${file === result ? "replaced or " : ""}changed since playfit wrote it`,
    );
  }
  if (await exists(join(folder, result.name))) return left;
  const names = (await withoutVersions(folder, await listFolder(folder))).map(({ name }) => name);
  const videos = names.filter((name) => isVideoName(name) && !isIgnoredName(name));
  for (const name of sameTitle(result.name, videos)) {
    const isResult = await seemsToHave(join(folder, name), result.fingerprint);
    if (name !== original.name)
      stays(name, true, isResult ? "it has been renamed" : "it has taken the converted film's place");
  }
  return left;
}
