import { parseLanguage } from "../../base/languages/language.ts";
import { isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { matroskaPatches, mp4Patches } from "../../media/containers/finish.ts";
import { matroskaAdditions, mp4Additions } from "../../media/containers/header-room.ts";
import { embedded, type Layout, losesDolbyVision } from "../../plan/planner/plan.ts";
import { additionsOf } from "../ffmpeg/additions.ts";
import type { FileAccess } from "./task.ts";

/** Writes into a new file's header what ffmpeg could not be told. */
export async function finishHeader(files: FileAccess, plan: Layout, output: string): Promise<void> {
  const { container } = plan.result;
  if (!isMatroska(container) && !isMp4Family(container)) return;
  const tracks = embedded(plan.streams).map((stream) => ({
    switchedOff: stream.output.type === "subtitle" && !stream.output.flags.default,
    withoutDolbyVision: losesDolbyVision(stream),
    language: container === "mov" ? parseLanguage(stream.output.language)?.code : undefined,
  }));
  const patches = await files.read(output, (source) =>
    (isMatroska(container) ? matroskaPatches : mp4Patches)(source, tracks),
  );
  await files.patch(output, patches);

  const additions = additionsOf(plan);
  if (additions.tracks.every(({ room }) => room === 0)) return;
  const add = isMatroska(container) ? matroskaAdditions : mp4Additions;
  await files.patch(output, await files.read(output, (source) => add(source, additions)));
}
