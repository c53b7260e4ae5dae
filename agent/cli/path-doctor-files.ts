import { readdir, stat } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { PlayfitError } from "../../shared/base/errors.ts";
import type { ComposeFile } from "../../shared/stack/path-doctor/schemas.ts";
import { readSettingsFile } from "../base/config/text-file.ts";

/** In the order in which Compose looks. */
const NAMES = ["compose.yaml", "compose.yml", "docker-compose.yml", "docker-compose.yaml"];

const statOf = (path: string): Promise<Awaited<ReturnType<typeof stat>> | undefined> =>
  stat(path).catch(() => undefined);

async function filesIn(folder: string): Promise<string[]> {
  const present = await readdir(folder);
  const overrides = NAMES.map((name) => name.replace(".", ".override."));
  const found = [NAMES, overrides].flatMap((names) => names.find((name) => present.includes(name)) ?? []);
  if (found.length === 0)
    throw new PlayfitError("usage", `"${folder}" has no compose.yaml or docker-compose.yml; name the file.`);
  return found.map((name) => join(folder, name));
}

/** A folder stands for its compose file and that file's override. */
export async function readComposeFiles(paths: string[], envFile?: string): Promise<ComposeFile[]> {
  const files: ComposeFile[] = [];
  for (const path of paths.map((each) => resolve(each))) {
    for (const name of (await statOf(path))?.isDirectory() ? await filesIn(path) : [path]) {
      const beside = join(dirname(name), ".env");
      const env = envFile ?? ((await statOf(beside))?.isFile() ? beside : undefined);
      files.push({ name, text: await readSettingsFile(name), env: env && (await readSettingsFile(env)) });
    }
  }
  return files;
}
