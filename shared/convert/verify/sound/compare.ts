import { partition, range } from "es-toolkit";
import { forStream } from "../../ffmpeg/encoder-args.ts";
import { pipeInputArgs, QUIET } from "../../ffmpeg/runner.ts";
import type { SoundJob } from "../../ffmpeg/sound-feed.ts";
import { mixFilters, timingOptions } from "../../ffmpeg/sound-filters.ts";
import { longestPause } from "../packet-stats.ts";
import {
  besideResult,
  type Compared,
  cutInputs,
  type DecodeCommand,
  judgeDecoded,
  PIPED_MATROSKA,
  type Sides,
  wholeInputs,
} from "../side-by-side.ts";
import { lengthOf, type Span, unseen } from "../span.ts";
import { FADE_SECONDS } from "./bands.ts";
import { excerptSpans, hearsExcerpts, ONLY_EXCERPTS, savedExcerptsInput, sourceTracks } from "./excerpts.ts";
import { RATE } from "./faults.ts";
import { type SoundTrack, soundJudge } from "./judge.ts";

export type ComparedSound = Omit<Compared, "after"> & SoundJob;

/** Over a second, so that a beat on each second cannot slip between. */
const SPAN_SECONDS = 1.15;
/** An encoder pads its last packet, and a limiter holds back its last samples. */
const END_SECONDS = 0.06;
const SEEK_SLACK_SECONDS = 1;
/** While ffmpeg looks for a track's next packet, the others pile up. So a track with a longer pause is read alone. */
const LONGEST_PAUSE_SECONDS = 30;

const CHANNEL_NAMES: Record<number, string[]> = {
  1: ["only"],
  2: ["left", "right"],
  6: ["left", "right", "centre", "LFE", "left surround", "right surround"],
  8: ["left", "right", "centre", "LFE", "left back", "right back", "left surround", "right surround"],
};

/** How the encoded sound differs from its sources. As with the picture, only hearing all of it can fail a result. */
export async function soundProblem(sides: Sides, streams: readonly ComparedSound[]): Promise<string | undefined> {
  for (const group of groupsOf(streams)) {
    if (hearsExcerpts(sides, endOf(streams)) && (await passesQuickly(sides, group))) continue;
    const problem = await hearAll(sides, group);
    if (problem) return problem;
  }
  return undefined;
}

/** Whether the excerpts alone pass every track. If not, `soundProblem` must decide. */
export async function excerptsPass(sides: Sides, streams: readonly ComparedSound[]): Promise<boolean> {
  return groupsOf(streams).length === 1 && hearsExcerpts(sides, endOf(streams)) && passesQuickly(sides, streams);
}

const endOf = (streams: readonly ComparedSound[]): number => Math.max(...streams.map(({ before }) => before.end));

/** The tracks that one ffmpeg reads together. */
function groupsOf(streams: readonly ComparedSound[]): ComparedSound[][] {
  const end = endOf(streams);
  const [pausing, steady] = partition(streams, ({ before }) => longestPause(before, end) > LONGEST_PAUSE_SECONDS);
  return [steady, ...pausing.map((stream) => [stream])].filter(({ length }) => length > 0);
}

function hearAll(sides: Sides, streams: readonly ComparedSound[]): Promise<string | undefined> {
  const tracks = streams.map((stream) => trackOf(sides, stream, coveringSpans(extentOf(stream))));
  return judgeDecoded(sides, { args: [...wholeInputs(sides), ...timedOutputs(streams)] }, soundJudge(tracks));
}

async function passesQuickly(sides: Sides, streams: readonly ComparedSound[]): Promise<boolean> {
  const excerpts = streams.map((stream) => trackOf(sides, stream, excerptSpans(extentOf(stream))));
  const judge = soundJudge(excerpts.map((track) => ({ ...track, areExcerpts: true })));
  if (await judgeDecoded(sides, excerptCommand(sides, streams), judge)) return false;
  // Silence vouches for nothing, so the stretch around it is heard whole.
  for (const [at, stream] of streams.entries()) {
    for (const span of unseen(extentOf(stream), judge.matched[at] ?? [])) {
      if (await hearStretch(sides, stream, span)) return false;
    }
  }
  return true;
}

function hearStretch(sides: Sides, stream: ComparedSound, span: Span): Promise<string | undefined> {
  const aim = span.from - SEEK_SLACK_SECONDS;
  const { args, starts } = cutInputs(sides, [aim, aim], span.to + SEEK_SLACK_SECONDS);
  const command = { args: [...args, ...timedOutputs([stream])], starts, isCut: true };
  return judgeDecoded(sides, command, soundJudge([trackOf(sides, stream, coveringSpans(span))]));
}

const timedOutputs = (streams: readonly ComparedSound[]): string[] =>
  streams.flatMap((stream, at) => [...mapArgs(stream), ...pcmOptions(stream, at, timingOptions(stream.source))]);

/** One ffmpeg drops most packets, and the next decodes the rest. */
function excerptCommand(sides: Sides, streams: readonly ComparedSound[]): DecodeCommand {
  const { excerpts } = sides;
  const sources = sourceTracks(streams);
  const inputs = excerpts
    ? besideResult(sides, savedExcerptsInput(excerpts))
    : wholeInputs(sides, { decodesSound: false });
  const feeder = [
    [...QUIET, ...inputs],
    sources.flatMap((index) => ["-map", `0:${excerpts?.tracks.indexOf(index) ?? index}`]),
    streams.flatMap(({ actual }) => ["-map", `1:${actual.index}`]),
    [...ONLY_EXCERPTS, ...PIPED_MATROSKA],
  ].flat();
  const args = [
    ["-copyts", ...pipeInputArgs("matroska")],
    streams.flatMap(({ source }, at) => [
      "-map",
      `0:${sources.indexOf(source.index)}`,
      "-map",
      `0:${sources.length + at}`,
    ]),
    streams.flatMap((stream, at) => pcmOptions(stream, at, ["async=0"])),
  ].flat();
  return { args, feeders: [feeder], isCut: true, isQueued: true };
}

const mapArgs = ({ source, actual }: ComparedSound): string[] => [
  "-map",
  `0:${source.index}`,
  "-map",
  `1:${actual.index}`,
];

function pcmOptions({ source, output }: ComparedSound, at: number, timing: readonly string[]): string[] {
  const common = [`aresample=${RATE}`, "asetnsamples=512:p=0"];
  const options = (filters: string[]): string[] => ["-filter", [...filters, ...common].join(","), "-c", "pcm_f32le"];
  return [...forStream(2 * at, options(mixFilters(source, output, timing))), ...forStream(2 * at + 1, options([]))];
}

const extentOf = ({ before }: ComparedSound): Span => ({
  from: Math.max(before.start, 0),
  to: before.end - END_SECONDS,
});

function trackOf({ damage }: Sides, { source, output }: ComparedSound, spans: readonly Span[]): SoundTrack {
  const { channels, bitrate = 192_000 } = output;
  return { name: `audio stream ${source.index}`, channels: CHANNEL_NAMES[channels] ?? [], bitrate, spans, damage };
}

/** They overlap where their ends fade. */
function coveringSpans(part: Span): Span[] {
  const overlap = 2 * FADE_SECONDS;
  if (lengthOf(part) < 2 * overlap) return [];
  const count = Math.ceil((lengthOf(part) - overlap) / (SPAN_SECONDS - overlap));
  const step = (lengthOf(part) - overlap) / count;
  return range(count).map((at) => ({ from: part.from + at * step, to: part.from + (at + 1) * step + overlap }));
}
