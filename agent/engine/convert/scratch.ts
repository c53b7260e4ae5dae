import { chmod, copyFile, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg, step } from "../../../shared/base/text/message.ts";
import type { Settings } from "../../../shared/plan/settings/schema.ts";
import { flushFile } from "../../base/files/durable.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { claimWorkspace, type Workspace } from "../../base/files/workspace.ts";

/** Where a job's work files go: in the work folder where the user has named one, else in the film's workspace. */
export type Scratch<Home = Workspace> = {
  workspace: Home;
  workPath(name: string): string;
  assertRoom(bytes: number): Promise<void>;
  /** Starts to write a work file out, where it will stay on its disk. */
  flushEarly(path: string): Promise<void> | undefined;
  /** Leaves a work file in the workspace, flushed, since a rename cannot cross file systems. */
  keep<File extends { path: string }>(file: File): Promise<File>;
};

/** Holds the film's lock until `work` has ended, and then removes the work files. */
export async function withScratch<Result>(
  film: string,
  settings: Settings,
  work: (scratch: Scratch) => Promise<Result>,
  claim = (): Promise<Workspace> => claimWorkspace(film),
): Promise<Result> {
  const workspace = await claim();
  return withScratchIn(workspace, film, settings, work).finally(workspace.release);
}

/** For a workspace that is claimed already, as a worker's is by the agent. */
export async function withScratchIn<Home extends { path: string }, Result>(
  workspace: Home,
  film: string,
  { workDir }: Settings,
  work: (scratch: Scratch<Home>) => Promise<Result>,
): Promise<Result> {
  // The whole path is the key there, because films of one name from many folders share that place.
  const apart = workDir ? await claimWorkspace(film.replace(/[/\\]/g, "-"), workDir) : undefined;
  // Only this process works there, and others may be let in whom the film's own folder keeps out.
  if (apart) await chmod(apart.path, 0o700).catch(() => {});
  return work({
    workspace,
    workPath: (name) => join((apart ?? workspace).path, name),
    async assertRoom(bytes) {
      for (const folder of foldersUsed(film, { workDir })) await assertFreeSpace(folder, bytes);
    },
    flushEarly(path) {
      const flushing = apart ? undefined : flushFile(path);
      // Its caller looks at it only later.
      flushing?.catch(() => {});
      return flushing;
    },
    keep: async (file) => ({ ...file, path: await flushedCopy(file.path, workspace.path) }),
  }).finally(apart?.release);
}

export function foldersUsed(film: string, { workDir }: Pick<Settings, "workDir">): string[] {
  return workDir ? [dirname(film), workDir] : [dirname(film)];
}

async function flushedCopy(path: string, folder: string): Promise<string> {
  const near = join(folder, basename(path));
  if (near !== path) await copyFile(path, near);
  await flushFile(near);
  const [made, copied] = await Promise.all([stat(path), stat(near)]);
  if (made.size === copied.size) return near;
  throw new PlayfitError(
    "unreadable",
    msg`The copy from the work folder came out short; check the film's disk, then ${step("retry")}.`,
  );
}
