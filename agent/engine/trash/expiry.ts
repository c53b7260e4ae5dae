import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { playfitHome } from "../../base/config/home.ts";
import { exists } from "../../base/files/durable.ts";
import { shortHash } from "../../base/files/owner.ts";
import { trashFolders } from "./record.ts";
import { recoverFolder } from "./recover.ts";

// The trash lies beside each film, so the home folder keeps a note of each folder that has some. A note is only a
// reminder: without it, the trash still expires when playfit next works in that folder.

const notesFolder = (): string => join(playfitHome(), "trash-folders");

export async function noteTrashFolder(folder: string): Promise<void> {
  await mkdir(notesFolder(), { recursive: true })
    .then(() => writeFile(join(notesFolder(), shortHash(folder)), folder))
    .catch(() => {});
}

export async function sweepTrash(): Promise<void> {
  for (const name of await readdir(notesFolder()).catch(() => [])) {
    // A folder that cannot be reached now keeps its note for a later sweep.
    await sweepNoted(join(notesFolder(), name)).catch(() => {});
  }
}

async function sweepNoted(note: string): Promise<void> {
  const folder = await readFile(note, "utf8");
  if (!(await exists(folder))) return;
  await recoverFolder(folder);
  if ((await trashFolders(folder)).length === 0) await rm(note);
}
