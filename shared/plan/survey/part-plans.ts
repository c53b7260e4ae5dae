import { audioBitrate } from "../../media/info/bitrates.ts";
import type { EncodedCodec } from "../../media/info/levels.ts";
import { type AudioStream, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import { isPictureLoss } from "../planner/container-choice.ts";
import { QUALITY_LOSSES } from "../planner/encoding.ts";
import { pictureCopy, planPictures } from "../planner/picture.ts";
import type { Attempt } from "../planner/plan.ts";
import { type Choice, selectTracks } from "../planner/selection.ts";
import { planProgrammes } from "../planner/sound.ts";
import { arrangeSound } from "../planner/sound-order.ts";
import { planSubtitles } from "../planner/subtitles.ts";
import { causesIn } from "./causes.ts";
import type { Obstacles } from "./verdict.ts";
import { devicesOf, silentDevices } from "./whole-file.ts";

// The planner's own parts, each run on one file that stands for all of its kind, and cut down to what a survey needs.

type Part = { obstacles: Obstacles; refused: boolean };

export type SoundPart = Part & {
  /** Places among the tracks that were planned. */
  copied: number[];
  encoded: number;
  encodedBitrate: number;
};

export type SubtitlePart = Part & { readsPictures: boolean; makesRoom: boolean };

export type PicturePart = {
  refused: boolean;
  losses: number;
  losesQuality: boolean;
  encoding?: { codec: EncodedCodec; maxBitrate: number };
};

const videoOf = ({ media }: Attempt): VideoStream => streamsOfType(media.streams, "video")[0] as VideoStream;

/** With `leads`, the tracks hold whichever would start. Order and flags change nothing that counts in a rewrite. */
export function soundPart(attempt: Attempt, choice: Choice<AudioStream>, leads: boolean): SoundPart {
  const { draft, staying } = planProgrammes(attempt, choice.kept);
  const part: SoundPart = {
    refused: draft.refusals.length > 0,
    obstacles: { causes: [], devices: [] },
    copied: [],
    encoded: 0,
    encodedBitrate: 0,
  };
  for (const { action, source, output } of staying) {
    if (action === "copy") part.copied.push(choice.kept.indexOf(source));
    else [part.encoded, part.encodedBitrate] = [part.encoded + 1, part.encodedBitrate + audioBitrate(output)];
  }
  if (attempt.rewrite) return part;
  const causes = causesIn([...(leads ? arrangeSound(attempt, choice, staying) : staying), ...draft.streams]);
  part.obstacles = { causes, devices: leads ? silentDevices(attempt) : [] };
  return part;
}

/** As if there were room for every track, since a lack of it only moves some to sidecars. */
export function subtitlePart(attempt: Attempt): SubtitlePart {
  const { streams, refusals } = planSubtitles(attempt, selectTracks(attempt.media, attempt.policy).subtitles, Infinity);
  const readsPictures = streams.some(({ action }) => action === "ocr");
  const makesRoom = streams.some(({ action }) => action === "extract" || action === "drop");
  return {
    refused: refusals.length > 0,
    obstacles: { causes: causesIn(streams), devices: [] },
    readsPictures,
    makesRoom,
  };
}

export function pictureObstacles(attempt: Attempt, soundBitrate: number): Obstacles {
  const { streams } = planPictures(attempt, videoOf(attempt), soundBitrate);
  return { causes: causesIn(streams), devices: devicesOf(streams[0]?.reasons ?? []) };
}

/** Nothing where no copy plays. */
export function copiedPicture(attempt: Attempt, soundBitrate: number): PicturePart | undefined {
  const video = videoOf(attempt);
  const copy = pictureCopy(attempt, video, soundBitrate);
  return copy && { refused: false, losses: Number(video.dolbyVision !== copy.dolbyVision), losesQuality: false };
}

export function encodedPicture(attempt: Attempt, soundBitrate: number): PicturePart {
  // With a huge bitrate of its own, the ceiling owes nothing to this one file.
  const video = { ...videoOf(attempt), bitrate: Number.MAX_SAFE_INTEGER };
  const { streams, refusals, warnings } = planPictures(
    { ...attempt, media: { ...attempt.media, streams: [video] } },
    video,
    soundBitrate,
  );
  return {
    refused: refusals.length > 0,
    losses: warnings.filter(isPictureLoss).length,
    losesQuality: warnings.some(({ code }) => QUALITY_LOSSES.includes(code)),
    encoding: streams[0]?.encoding ?? { codec: "h264", maxBitrate: 0 },
  };
}
