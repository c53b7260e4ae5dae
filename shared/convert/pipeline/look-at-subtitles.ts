import { uniq } from "es-toolkit";
import { joinBytes } from "../../base/bytes/build.ts";
import { PlayfitError } from "../../base/errors.ts";
import { languageTag } from "../../base/languages/language.ts";
import { firstBlocks } from "../../media/containers/matroska-cues.ts";
import type { Inflate } from "../../media/containers/packet.ts";
import { BITMAP_SUBTITLES, TEXT_SUBTITLES } from "../../media/info/codecs.ts";
import { cuesInPackets } from "../../media/info/cue-counts.ts";
import { type MediaInfo, type SubtitleStream, streamsOfType } from "../../media/info/media-info.ts";
import { isSparse, uncountedRivals } from "../../media/info/purpose.ts";
import { purposeOf } from "../../media/info/track-names.ts";
import { textOfAssPacket } from "../../media/subtitles/ass.ts";
import { isWork, type Plan, type StreamPlan } from "../../plan/planner/plan.ts";
import { execute, QUIET } from "../ffmpeg/runner.ts";
import { sourceArgs } from "../ffmpeg/source-args.ts";
import { allEnded } from "../verify/checks.ts";
import { countPackets } from "../verify/packet-stats.ts";
import type { Tools } from "./task.ts";

/** What was learnt of each track, with its stream index. */
export type Findings = (Partial<SubtitleStream> & { index: number })[];

export type SubtitleLook = Tools & {
  path: string;
  inflate: Inflate;
  /** Keeps findings for the next plan of the same file. */
  once(key: string, find: () => Promise<Findings>): Promise<Findings>;
};

/** Only these can mark a cue as forced. */
const MARKING = ["hdmv_pgs_subtitle", "dvd_subtitle"];
const SAMPLED_CUES = 200;

/**
 * The film with what only its subtitles' content tells, as far as that bears on the plan: how many cues a track has,
 * which are forced, and an untagged text's language. This reads far more than a probe, so a library's scan does without.
 */
export async function withSubtitlesSeen(
  look: SubtitleLook,
  probed: MediaInfo,
  planOf: (media: MediaInfo) => Plan,
): Promise<MediaInfo> {
  let media = probed;
  const subtitles = streamsOfType(media.streams, "subtitle");
  if (subtitles.length === 0) return media;
  let drafted = planOf(media);
  const learn = async (what: string, tracks: SubtitleStream[], find: Finder): Promise<void> => {
    if (tracks.length === 0) return;
    const findings = await look.once(`${what} ${tracks.map(({ index }) => index)}`, () => find(look, media, tracks));
    const streams = media.streams.map((each) =>
      each.type === "subtitle" ? { ...each, ...findings.find(({ index }) => index === each.index) } : each,
    );
    media = { ...media, streams };
    drafted = planOf(media);
  };
  const planned = (isWanted: (source: SubtitleStream, plan: StreamPlan) => boolean): SubtitleStream[] =>
    uniq(
      drafted.streams.flatMap((plan) =>
        plan.source.type === "subtitle" && isWanted(plan.source, plan) ? plan.source : [],
      ),
    );

  const withCues = subtitles.filter(({ codec }) => [...TEXT_SUBTITLES, ...BITMAP_SUBTITLES].includes(codec));
  if (isWork(drafted.action)) await learn("cues", uncountedRivals(withCues), countCues);

  const mayBeForced = (track: SubtitleStream): boolean =>
    isWork(drafted.action) && isSparse(track.cues ?? Infinity, media.duration) && purposeOf(track) === "main";
  const marking = planned(
    (source, { forcedCues }) => MARKING.includes(source.codec) && (forcedCues === "unknown" || mayBeForced(source)),
  );
  await learn("forced", marking, countForced);

  const untagged = planned(
    ({ codec, language }, { output }) => TEXT_SUBTITLES.includes(codec) && !language && !!output,
  );
  if (isWork(drafted.action)) await learn("languages", untagged, detectLanguages);
  return media;
}

type Finder = (look: SubtitleLook, media: MediaInfo, tracks: SubtitleStream[]) => Promise<Findings>;

async function detectLanguages(look: SubtitleLook, media: MediaInfo, tracks: SubtitleStream[]): Promise<Findings> {
  const { languageOfText } = await import("../../media/subtitles/text-language.ts");
  const findings: Findings = [];
  for (const track of tracks) {
    const language = await languageOfText(await openingText(look, media, track));
    if (language) findings.push({ index: track.index, detectedLanguage: languageTag(language) });
  }
  return findings;
}

async function countCues(look: SubtitleLook, media: MediaInfo, tracks: SubtitleStream[]): Promise<Findings> {
  const { ok, streamStats } = await countPackets(look.ffmpeg, sourceArgs(media, look.path), tracks, look.signal);
  const cuesOf = ({ index, codec }: SubtitleStream): number => {
    const packets = streamStats.get(index)?.packets ?? 0;
    // The counter has already left out the packets that clear MP4's text.
    return codec === "mov_text" ? packets : cuesInPackets(codec, packets);
  };
  return ok ? tracks.map((track) => ({ index: track.index, cues: cuesOf(track) })) : [];
}

async function countForced(
  { files, path, inflate, signal }: SubtitleLook,
  _: MediaInfo,
  streams: SubtitleStream[],
): Promise<Findings> {
  const findings: Findings = [];
  const { openBitmapTracks } = await import("../../media/subtitles/bitmap/tracks.ts");
  const { tally } = await import("../../media/subtitles/bitmap/survey.ts");
  await files.read(path, async (source) => {
    const tracks = (await openBitmapTracks({ source, inflate, signal }).catch(unreadable)) ?? [];
    const wanted = tracks.filter(({ index }) => streams.some((stream) => stream.index === index));
    const counting = wanted.map(async (track) => {
      const counted = await tally(track).catch(unreadable);
      if (counted) findings.push({ index: track.index, cues: counted.cues, forcedCues: counted.forcedCues });
    });
    await allEnded(counting);
  });
  return findings;
}

/** A track that cannot be read tells nothing here; whatever has to read it will say why. */
function unreadable(error: unknown): undefined {
  if (!(error instanceof PlayfitError) || error.code === "cancelled") throw error;
  return undefined;
}

/** ffmpeg would read all of a Matroska film up to the last of these cues. */
async function openingText(look: SubtitleLook, media: MediaInfo, { index, codec }: SubtitleStream): Promise<string> {
  const { ffmpeg, files, path, signal } = look;
  const blocks = await files.read(path, (source) => firstBlocks(source, index, SAMPLED_CUES));
  if (blocks) {
    const { decodeCodePage, detectEncoding } = await import("../../base/text/code-pages.ts");
    const encoding = detectEncoding(joinBytes(blocks)) ?? "utf-8";
    const texts = blocks.map((block) => decodeCodePage(block, encoding));
    return (codec === "ass" ? texts.map((text) => textOfAssPacket(text)) : texts).join("\n");
  }
  const output = ["-map", `0:${index}`, "-frames:s", `${SAMPLED_CUES}`, "-f", "srt", "pipe:1"];
  const lines: string[] = [];
  const onOutput = (line: string): void => void (/^\d+$|-->/.test(line) || lines.push(line));
  await execute(ffmpeg, "ffmpeg", [...QUIET, ...sourceArgs(media, path), ...output], { onOutput, signal });
  return lines.join("\n");
}
