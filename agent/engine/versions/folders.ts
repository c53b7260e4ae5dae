import { mkdir, rmdir } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { diskFullError } from "../../../shared/convert/ffmpeg/failures.ts";
import { openLike } from "../../base/files/access.ts";
import { exists, flushFolder } from "../../base/files/durable.ts";
import { realPathOf } from "../../base/files/paths.ts";
import { recordsFolder, type Spot } from "../../base/files/version-record.ts";
import { claimWorkspace, tidyHiddenFolder, type Workspace } from "../../base/files/workspace.ts";
import type { Site } from "./names.ts";

const TRIES = 3;

/** exFAT, NTFS and many shares refuse these, with an error that says nothing of the cause. */
const oddCharacterIn = (name: string): string | undefined => /["*:<>?\\|]/.exec(name)?.[0];

async function explainName(error: unknown, made: string, shown = made): Promise<never> {
  const character = oddCharacterIn(basename(made));
  if (!character || !hasCode(error, "ENOENT", "EINVAL") || !(await exists(dirname(made)))) throw error;
  const said = `The disk of "${dirname(shown)}" does not allow the name "${basename(shown)}"`;
  throw new PlayfitError("refused", `${said}; rename the original without "${character}", or choose another disk.`);
}

/** Said before the encode, and not after it. */
async function assertNameAllowed({ folder, stem }: Spot, workspace: Workspace): Promise<void> {
  if (!oddCharacterIn(stem)) return;
  const trial = join(workspace.path, stem);
  await mkdir(trial).catch(async (error: unknown) => {
    await explainName(error, trial, join(folder, stem)).finally(workspace.release);
  });
}

/** Each folder of a mirror lets in whoever the folder that it mirrors does, such as the media server. */
async function makeFolders(folder: string, source: string, depth: number): Promise<void> {
  if (await exists(folder)) return;
  if (depth > 0) await makeFolders(dirname(folder), dirname(source), depth - 1);
  const making = mkdir(folder, { recursive: depth === 0 }).catch((error: unknown) => explainName(error, folder));
  if (!(await making.then(() => true, isThereAlready))) return;
  await openLike(folder, source);
  await flushFolder(dirname(folder));
}

async function assertApart(folder: string, source: string): Promise<void> {
  if ((await realPathOf(folder)) !== (await realPathOf(source))) return;
  throw new PlayfitError("refused", `"${folder}" is a link to the original's own folder; remove it from the mirror.`);
}

function isThereAlready(error: unknown): false {
  if (hasCode(error, "EEXIST")) return false;
  throw error;
}

/** Removes a mirror's folder if it is empty, and so on upward. The top stays. */
export async function pruneFolders(folder: string, depth: number): Promise<void> {
  await rmdir(recordsFolder(folder)).catch(() => {});
  await tidyHiddenFolder(folder);
  if (depth === 0) return;
  await rmdir(folder).catch(() => {});
  if (!(await exists(folder))) await pruneFolders(dirname(folder), depth - 1);
}

/** A version's lock, in its own folder. With a `source` the folders are made, and those that stay empty go again. */
export async function claimSpot(
  spot: Spot & Pick<Site, "depth"> & Partial<Site>,
  triesLeft = TRIES,
): Promise<Workspace> {
  const { folder, stem, source, depth, label } = spot;
  if (source && label === undefined) await assertApart(folder, source);
  try {
    if (source) await makeFolders(folder, source, depth);
    const workspace = await claimWorkspace(join(folder, `${stem}.version`));
    if (source) await assertNameAllowed(spot, workspace);
    return { ...workspace, release: () => workspace.release().then(() => pruneFolders(folder, depth)) };
  } catch (error) {
    // Another job may just have pruned a folder on the way.
    if (source && hasCode(error, "ENOENT") && triesLeft > 1) return claimSpot(spot, triesLeft - 1);
    await pruneFolders(folder, depth);
    throw error;
  }
}

export async function withSpot<Result>(
  spot: Parameters<typeof claimSpot>[0],
  work: (workspace: Workspace) => Promise<Result>,
): Promise<Result> {
  try {
    const workspace = await claimSpot(spot);
    return await work(workspace).finally(workspace.release);
  } catch (error) {
    throw hasCode(error, "ENOSPC", "EDQUOT") ? diskFullError(error, spot.folder) : error;
  }
}
