import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { playfitHome } from "../../base/config/home.ts";
import { shortHash } from "../../base/files/owner.ts";

// The trash lies beside each film, so the home folder keeps a note of each folder that has some. A note is only a
// reminder: without it, the trash still expires when playfit next works in that folder.

export const notesFolder = (): string => join(playfitHome(), "trash-folders");

export async function noteTrashFolder(folder: string): Promise<void> {
  await mkdir(notesFolder(), { recursive: true })
    .then(() => writeFile(join(notesFolder(), shortHash(folder)), folder))
    .catch(() => {});
}
