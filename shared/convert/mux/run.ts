import { withoutChapterTags, withParts } from "../../media/containers/segment.ts";
import { newWarnings } from "../../plan/planner/plan.ts";
import { type Carried, roomToCarry, segmentToCarry } from "../pipeline/carry-segment.ts";
import { indexRoom } from "../pipeline/index-room.ts";
import { damageFound, whyLeftToFfmpeg } from "../pipeline/remux.ts";
import { afterVerifying, type Unverified } from "../pipeline/unverified.ts";
import { checkContent, checkInputs } from "./content.ts";
import { type MuxExtras, prepareExtras } from "./extras.ts";
import { checkHeader, finishFile } from "./header.ts";
import { relabelledInput } from "./header-changes.ts";
import { linkTies } from "./links.ts";
import type { MuxFile } from "./output-args.ts";
import { untouchedIn } from "./own-writer.ts";
import { assertMuxable, planMux, writtenTracks } from "./plan.ts";
import { writeByRemux } from "./remux.ts";
import { cutFinderFor, splitWhole } from "./split.ts";
import { type Muxed, type MuxTask, sourceTask } from "./task.ts";
import { writeWhole } from "./write.ts";

const OUTPUT = "output.part";

/** Carries out a mux, which is verified against its own settings. Parts are cut from the verified whole. */
export async function runMux(task: MuxTask): Promise<Unverified<Muxed>> {
  const { plan } = task;
  assertMuxable(plan);
  if (!untouchedIn(plan).copies) return muxWith(task, "ffmpeg");

  const fallBack = async (error: unknown): Promise<Unverified<Muxed>> => {
    const fallback = whyLeftToFfmpeg(error);
    if (!fallback) throw error;
    await task.files.remove(task.workPath(OUTPUT));
    const plain = planMux(plan.settings, plan.inputs, { byFfmpeg: true });
    const lost = newWarnings(plain.warnings, plan.warnings);
    return afterVerifying(await muxWith({ ...task, plan: plain }, "ffmpeg"), (muxed) => ({
      ...muxed,
      fallback,
      warnings: [...damageFound(error), ...lost, ...muxed.warnings],
    }));
  };
  return muxWith(task, "remux").then(
    ({ written, verify }) => ({
      written,
      verify: () => verify().catch(async (error) => (await fallBack(error)).verify()),
    }),
    fallBack,
  );
}

async function muxWith(task: MuxTask, madeBy: "ffmpeg" | "remux"): Promise<Unverified<Muxed>> {
  const { plan } = task;
  const { split, result } = plan;
  task.onProgress?.({ phase: "convert", fraction: 0 });
  const extras = await prepareExtras(task);
  const carried = await toCarry(task, extras);
  const file: MuxFile = {
    path: task.workPath(OUTPUT),
    tracks: writtenTracks(plan.tracks),
    attachments: split ? [] : extras.attachments,
    chapters: split ? [] : plan.chapters,
    end: result.duration ?? 0,
    tieRoom: roomToCarry(carried),
  };
  const { seen, errors } = await (madeBy === "remux"
    ? writeByRemux(task, extras, file)
    : writeWhole(task, extras.texts, file, { indexRoom: indexRoom({ action: "remux", result }) }));
  await checkInputs(task, extras.texts, seen, errors.log);
  if (madeBy === "ffmpeg") await finishFile(task, file, carried);

  const verify = async (): Promise<Muxed> => {
    task.onProgress?.({ phase: "verify" });
    const pairs = await checkHeader(task, file, carried);
    const finder = cutFinderFor(plan, pairs);
    const onPacket = split && finder.onPacket;
    const { streamStats, warnings } = await checkContent(task, { output: file.path, pairs, seen, errors, onPacket });
    const parts = split && (await splitWhole(task, split, { path: file.path, pairs, streamStats, finder }, extras));
    return {
      outputs: parts?.outputs ?? [file.path],
      warnings: [...extras.warnings, ...warnings, ...(parts?.warnings ?? [])],
      madeBy,
    };
  };
  return { verify, written: split ? undefined : file.path };
}

/** The main input's UID, links, chapters and tags, as far as the settings leave them alone. */
async function toCarry(task: MuxTask, { warnings }: MuxExtras): Promise<Carried> {
  const { plan } = task;
  const links = plan.split ? [] : linkTies({ previous: plan.previousUid, next: plan.nextUid });
  const untouched = untouchedIn(plan);
  if (!untouched.segment) return { ties: links };
  const own = await segmentToCarry({ ...sourceTask(task, plan.main), plan: relabelledInput(plan) }, {});
  warnings.push(...own.warnings);
  const ties = withParts(own.ties, links);
  if (untouched.chapters) return { ties, tags: own.tags, chapters: own.chapters };
  return { ties, tags: own.tags && withoutChapterTags(own.tags) };
}
