import { PlayfitError } from "../../base/errors.ts";
import { nameOf } from "../../base/paths/names.ts";
import { formatCount } from "../../base/text/units.ts";
import { OPENING_CHAPTER } from "../../media/info/chapters.ts";
import type { MediaInfo } from "../../media/info/media-info.ts";
import { estimatedSize } from "../../plan/planner/attempt.ts";
import { type FileMetadata, fitMetadata, planAttachments } from "../../plan/planner/metadata.ts";
import { NOTHING_UNTOUCHED, type Untouched } from "../../plan/planner/own-writer.ts";
import { emptyDraft, type Plan, type Warning, type Written } from "../../plan/planner/plan.ts";
import { lossesOf } from "../../plan/planner/subtitles.ts";
import { headStart, isTrack, orderedTracks, withDefaults } from "./arrange.ts";
import { type Attached, isCover, keptAttachment, newAttachment, streamsOf } from "./attachments.ts";
import { chaptersBetween, shifted } from "./chapters.ts";
import type { MuxInput } from "./inputs.ts";
import { parseSplit, parseUid, type Split } from "./notation.ts";
import { untouchedIn } from "./own-writer.ts";
import type { Chapter, MuxSettings } from "./settings.ts";
import { type MuxContainer, type MuxTrack, pictureLosses, planTrack, trackName } from "./tracks.ts";

export type MuxPlan = {
  settings: MuxSettings;
  inputs: readonly MuxInput[];
  /** The input whose title and tags the result takes. */
  main: number;
  /** Every stream of the inputs, in the result's order. */
  tracks: MuxTrack[];
  attachments: Attached[];
  chapters: Chapter[];
  /** What the result will be, before any split. */
  result: MediaInfo & { container: MuxContainer };
  split?: Split;
  previousUid?: string;
  nextUid?: string;
  warnings: Warning[];
  refusals: string[];
};

export const MOST_PARTS = 999;

export function muxContainer(output: string): MuxContainer {
  if (/\.mk[va]$/i.test(output)) return "mkv";
  if (/\.(mp4|m4[va])$/i.test(output)) return "mp4";
  throw new PlayfitError("usage", `A mux cannot write "${nameOf(output)}"; end the output's name with .mkv or .mp4.`);
}

export const writtenTracks = (tracks: readonly MuxTrack[]): (MuxTrack & Written)[] =>
  tracks.filter((track): track is MuxTrack & Written => track.output !== undefined && isTrack(track));

/** Throws for a value that cannot be read. What can be read but not done is in `refusals`. */
export function planMux(settings: MuxSettings, inputs: readonly MuxInput[], { byFfmpeg = false } = {}): MuxPlan {
  // A first plan shows which input is the main one, and how much of it stays as it is.
  const draft = planKeeping(settings, inputs, () => NOTHING_UNTOUCHED);
  const untouched = { ...untouchedIn(draft), ...(byFfmpeg && { copies: false }) };
  return planKeeping(settings, inputs, (at) => (at === draft.main ? untouched : NOTHING_UNTOUCHED));
}

function planKeeping(
  settings: MuxSettings,
  inputs: readonly MuxInput[],
  untouchedOf: (input: number) => Untouched,
): MuxPlan {
  const container = muxContainer(settings.output);
  const shares = inputs.map((input, at) => planInput(container, settings, input, at, untouchedOf(at)));
  const found = shares.flatMap((share) => share.tracks);
  assertKnownTracks(settings, found);
  const lead = headStart(found);
  const ordered = orderedTracks(found, settings.order).map((track) => ({ ...track, delay: track.delay + lead }));
  const tracks = withDefaults(ordered, settings, container);
  const written = writtenTracks(tracks);
  const played = written.filter(({ output }) => output.type !== "subtitle");
  const picture = played.find(({ output }) => output.type === "video");
  const main = (picture ?? played[0])?.input ?? 0;
  const ends = played.map(({ input, delay }) => (inputs[input]?.media.duration ?? Number.NaN) + delay);
  const duration = Math.max(0, ...ends) || undefined;

  const own = inputs[main]?.chapters.length ? inputs[main] : inputs.find(({ chapters }) => chapters.length > 0);
  const wanted = settings.chapters ?? shifted(own?.chapters ?? [], picture?.delay ?? 0);
  const staysAsItIs = untouchedOf(main).chapters;
  const chapters = staysAsItIs
    ? wanted.map((each) => ({ ...each, start: Math.max(each.start, 0) }))
    : fitChapters(wanted, duration ?? Infinity, container);
  const attachments = [
    ...tracks.flatMap(({ input, output }) => (output?.type === "attachment" ? [keptAttachment(input, output)] : [])),
    ...settings.attachments.map(newAttachment),
  ];
  const writtenFrom = (at: number): Written[] => written.filter(({ input }) => input === at);
  const plan: MuxPlan = {
    settings,
    inputs,
    main,
    tracks,
    attachments,
    chapters,
    result: {
      container,
      duration,
      start: 0,
      indexFirst: true,
      chapters: chapters.length,
      size: inputs.reduce((sum, { media }, at) => sum + estimatedSize(media, writtenFrom(at)), 0),
      title: (settings.title ?? inputs[main]?.media.title)?.trim() || undefined,
      date: shares[main]?.file.date,
      tags: shares[main]?.file.tags,
      streams: streamsOf(written, attachments),
    },
    split: settings.split ? parseSplit(settings.split) : undefined,
    previousUid: settings.previousUid ? parseUid(settings.previousUid) : undefined,
    nextUid: settings.nextUid ? parseUid(settings.nextUid) : undefined,
    warnings: [],
    refusals: [],
  };
  const late = staysAsItIs ? 0 : wanted.filter(({ start }) => start >= (duration ?? Infinity)).length;
  const warnings = [...shares.flatMap((share) => share.warnings), ...warningsOf(plan, late)];
  return {
    ...plan,
    warnings: [...new Map(warnings.map((each) => [each.message, each])).values()],
    refusals: refusalsOf(plan),
  };
}

function planInput(
  container: MuxContainer,
  settings: MuxSettings,
  input: MuxInput,
  at: number,
  untouched: Untouched,
): { tracks: MuxTrack[]; file: FileMetadata; warnings: Warning[] } {
  const chosen = input.media.streams.map((source) => {
    const id = `${at}:${source.index}`;
    return planTrack(container, input, { id, input: at, source }, settings.tracks[id]);
  });
  const kept = chosen.filter(({ output }) => output).map(({ source }) => source);
  const extras = planAttachments({ media: { ...input.media, streams: kept }, rewrite: container });
  const fitted = fitMetadata(container, input.media, chosen, untouched);
  const tracks = chosen.map((track, place) => {
    const extra = extras.streams.find(({ source }) => source === track.source);
    return { ...track, ...(extra ? { output: undefined, ...extra } : fitted.streams[place]) };
  });
  const losses = writtenTracks(tracks).flatMap((track) =>
    [lossesOf(track), pictureLosses(container, input, track)].flat(),
  );
  return { tracks, file: fitted.file, warnings: [...extras.warnings, ...fitted.warnings, ...losses] };
}

function assertKnownTracks({ tracks: options, order }: MuxSettings, tracks: readonly MuxTrack[]): void {
  const ids = tracks.map(({ id }) => id);
  const unknown = [...Object.keys(options), ...order].find((id) => !ids.includes(id));
  if (unknown) throw new PlayfitError("usage", `There is no track ${unknown}; the inputs have ${ids.join(", ")}.`);
}

/** In order, each with a title and a time of its own. An MP4's first chapter starts with the film. */
function fitChapters(wanted: readonly Chapter[], duration: number, container: MuxContainer): Chapter[] {
  const sorted = wanted
    .toSorted((a, b) => a.start - b.start)
    .filter(({ start }, at, all) => (all[at + 1]?.start ?? Infinity) - start >= 0.001);
  const inside = chaptersBetween(sorted, 0, duration);
  const opening = container === "mp4" && inside[0]?.start ? [OPENING_CHAPTER] : [];
  return [...opening, ...inside.map(({ start, title }, at) => ({ start, title: title.trim() || `Chapter ${at + 1}` }))];
}

function warningsOf({ tracks, settings }: MuxPlan, lateChapters: number): Warning[] {
  const written = writtenTracks(tracks);
  const cut = written
    .filter(({ delay }) => delay < 0)
    .map(({ id, delay }) => `Whatever starts in the first ${Math.round(-delay * 1000)} ms of track ${id} is cut off`);
  const switchedOn = written
    .filter(({ id, output }) => output.flags.default && settings.tracks[id]?.default === false)
    .map(({ id }) => `Track ${id} stays the default, since an MP4 would not play it otherwise`);
  const late = lateChapters > 0 ? [`${formatCount(lateChapters, "chapter")} after the end will be left out`] : [];
  return [...cut, ...switchedOn, ...late].map((message) => ({ code: "metadata-lost", message }));
}

function refusalsOf({ tracks, attachments, result, settings, split, previousUid, nextUid, inputs }: MuxPlan): string[] {
  const { container, duration = 0, size, streams } = result;
  const isMp4 = container === "mp4";
  const parts = !split ? 1 : split.by === "size" ? size / split.bytes : duration / split.seconds;
  const silenced = writtenTracks(tracks).find(
    ({ input, delay }) => -delay >= (inputs[input]?.media.duration ?? Infinity),
  );
  return [
    nameOf(settings.output).startsWith(".") && "The result's name is empty, or starts with a dot; give it another",
    ...tracks.map(({ refusal }) => refusal),
    !streams.some(({ type }) => type === "video" || type === "audio") &&
      "There is no picture and no sound; switch a track on, or add a file",
    silenced && `The delay would cut off all of track ${trackName(silenced)}; give it in milliseconds`,
    ...attachments.map(
      (each) =>
        isMp4 && !isCover(each) && `MP4 cannot hold the attachment "${each.name}", only a JPEG or PNG cover; write MKV`,
    ),
    isMp4 && Boolean(previousUid ?? nextUid ?? (split && settings.link)) && "MP4 files cannot be linked; write MKV",
    parts > MOST_PARTS &&
      `Splitting at ${settings.split} would make over ${MOST_PARTS} parts; give a larger size or time`,
  ].filter((refusal) => typeof refusal === "string");
}

export function assertMuxable({ refusals }: MuxPlan): void {
  if (refusals.length > 0) throw new PlayfitError("refused", refusals.map((refusal) => `${refusal}.`).join("\n"));
}

/** What the result takes from one input, as the plan of a conversion. */
export function planOfInput({ inputs, tracks, result }: MuxPlan, input: number): Plan {
  const source = inputs[input]?.media;
  if (!source) throw new Error(`there is no input ${input}`);
  const streams = writtenTracks(tracks).filter((track) => track.input === input);
  return { losses: [], ...emptyDraft(), action: "remux", source, result, streams, reasons: [] };
}

/** The parts of a split are numbered as mkvmerge numbers them: `Film-001.mkv`. */
export function outputName({ settings, split }: MuxPlan, part: number): string {
  return split ? settings.output.replace(/(?=\.\w+$)/, `-${String(part + 1).padStart(3, "0")}`) : settings.output;
}
