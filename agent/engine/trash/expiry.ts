import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { exists } from "../../base/files/durable.ts";
import { notesFolder } from "./notes.ts";
import { trashFolders } from "./record.ts";
import { recoverFolder } from "./recover.ts";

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
