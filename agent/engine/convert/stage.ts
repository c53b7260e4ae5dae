import type { Stats } from "node:fs";
import { chmod, chown, copyFile, readdir, readFile, stat } from "node:fs/promises";
import { basename, dirname, join, parse } from "node:path";
import { PlayfitError } from "../../../shared/base/errors.ts";
import { msg } from "../../../shared/base/text/message.ts";
import { formatBytes } from "../../../shared/base/text/units.ts";
import type { Made } from "../../../shared/convert/pipeline/make.ts";
import type { Product } from "../../../shared/convert/pipeline/produce.ts";
import type { Sidecar } from "../../../shared/convert/pipeline/task.ts";
import type { Plan, Warning } from "../../../shared/plan/planner/plan.ts";
import { flushFile } from "../../base/files/durable.ts";
import { assertFreeSpace } from "../../base/files/space.ts";
import { claimWorkspace, type Workspace } from "../../base/files/workspace.ts";
import { installHint } from "../ffmpeg/install-hint.ts";
import type { Move } from "../trash/swap.ts";
import { makeHere } from "./make.ts";
import type { Making, Planned, Run } from "./plan-file.ts";

/** Verified, flushed files on the destination's disk, one rename away from their places. */
export type Staged = {
  result: Move;
  sidecars: Move[];
  /** Every sidecar's final path, including those that were already there with the same content. */
  sidecarPaths: string[];
  warnings: Warning[];
  encoder?: string;
};

/** ffmpeg.wasm holds its output in memory and is many times slower than a native ffmpeg. */
export const WASM_SIZE_LIMIT = 200e6;

export function assertWithinWasmLimit({ ffmpeg, elsewhere }: Run, size: number): void {
  if (ffmpeg.kind === "native" || elsewhere?.isNative || size <= WASM_SIZE_LIMIT) return;
  throw new PlayfitError(
    "ffmpeg-missing",
    msg`Without a native ffmpeg, playfit converts files up to ${formatBytes(WASM_SIZE_LIMIT)}; ${installHint()}`,
  );
}

export async function stage(
  run: Run,
  input: string,
  planned: Planned,
  destination: string,
  workspace: Workspace,
): Promise<{ plan: Plan; staged?: Staged }> {
  const { plan, product } = await (run.make ?? makeInWorkspace)({ run, input, planned, destination, workspace });
  if (!product) return { plan };
  const { fresh: sidecars, paths: sidecarPaths } = await sortSidecars(product, destination);
  const { output, warnings, encoder } = product;
  return { plan, staged: { result: { from: output, to: destination }, sidecars, sidecarPaths, warnings, encoder } };
}

/** Leaves the verified result and its sidecars in the workspace, flushed. */
export async function makeInWorkspace({ run, input, planned, destination, workspace }: Making): Promise<Made> {
  const bytes = planned.plan.action === "none" ? planned.plan.source.size : planned.plan.result.size;
  return withScratch(run, destination, bytes, workspace, async (workPath) => {
    const { plan, product } = await makeHere(run, input, planned, workPath);
    if (!product) return { plan };
    const output = await flushedCopy(product.output, workspace);
    const sidecars = product.sidecars.map(async (each) => ({ ...each, path: await flushedCopy(each.path, workspace) }));
    return { plan, product: { ...product, output, sidecars: await Promise.all(sidecars) } };
  });
}

/** Gives `work` a place for so many bytes: in the work folder where the user has named one, else the workspace. */
export async function withScratch<Result>(
  { settings: { workDir } }: Run,
  destination: string,
  bytes: number,
  workspace: Pick<Workspace, "path">,
  work: (workPath: (name: string) => string) => Promise<Result>,
): Promise<Result> {
  for (const folder of [dirname(destination), ...(workDir ? [workDir] : [])]) await assertFreeSpace(folder, bytes);
  // The whole path is the key there, because films of one name from many folders share that place.
  const scratch = workDir ? await claimWorkspace(destination.replace(/[/\\]/g, "-"), workDir) : undefined;
  try {
    return await work((name) => join((scratch ?? workspace).path, name));
  } finally {
    await scratch?.release();
  }
}

/** A rename cannot cross file systems, so work done elsewhere is first copied beside the film. */
export async function flushedCopy(path: string, workspace: Pick<Workspace, "path">): Promise<string> {
  const near = join(workspace.path, basename(path));
  if (near !== path) await copyFile(path, near);
  await flushFile(near);
  const [made, copied] = await Promise.all([stat(path), stat(near)]);
  if (made.size === copied.size) return near;
  throw new PlayfitError(
    "unreadable",
    "The copy from the work folder came out short; check the film's disk, then run the command again.",
  );
}

/** A sidecar that an earlier run already wrote is not written a second time under the next number. */
async function sortSidecars({ sidecars }: Product, destination: string): Promise<{ fresh: Move[]; paths: string[] }> {
  const { dir, name } = parse(destination);
  const siblings = sidecars.length > 0 ? (await readdir(dir)).filter((each) => each.startsWith(`${name}.`)) : [];
  const unnumbered = (ending: string): string => ending.replace(/\.\d+(?=\.)/, "");
  const twinOf = async ({ ending, path }: Sidecar): Promise<string | undefined> => {
    for (const sibling of siblings.filter((each) => unnumbered(each.slice(name.length)) === unnumbered(ending))) {
      const existing = await readFile(join(dir, sibling)).catch(() => undefined);
      if (existing?.equals(await readFile(path))) return join(dir, sibling);
    }
    return undefined;
  };
  const fresh: Move[] = [];
  const paths: string[] = [];
  for (const sidecar of sidecars) {
    const twin = await twinOf(sidecar);
    const to = twin ?? join(dir, name + sidecar.ending);
    if (!twin) fresh.push({ from: sidecar.path, to });
    paths.push(to);
  }
  return { fresh, paths };
}

/** Gives the new files the original's owner and mode. Only root can give a file away, so that failure is a warning. */
export async function inheritOwnership(
  { result, sidecars }: Pick<Staged, "result" | "sidecars">,
  { uid, gid, mode }: Stats,
): Promise<Warning[]> {
  let kept = true;
  for (const { from } of [result, ...sidecars]) {
    await chown(from, uid, gid).catch(() => chown(from, -1, gid).catch(() => {}));
    // File systems without modes refuse this, and have nothing to keep.
    await chmod(from, mode & (from === result.from ? 0o7777 : 0o666)).catch(() => {});
    const now = await stat(from);
    kept &&= now.uid === uid && now.gid === gid;
  }
  return kept
    ? []
    : [
        {
          code: "owner-not-kept",
          message: "The new file could not be given the original's owner; run playfit as that user",
        },
      ];
}
