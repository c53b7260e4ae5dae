import { uniq, uniqBy } from "es-toolkit";
import { isWritable, MUXER_SUPPORT, type WritableContainer } from "../../../media/containers/containers.ts";
import { type MediaInfo, NO_FLAGS, type Stream, sampleVideo } from "../../../media/info/media-info.ts";
import { onlyPassesThrough } from "../../devices/audio-support.ts";
import type { Device } from "../../devices/device.ts";
import { targetFor } from "../../devices/learned.ts";
import { streamReasons } from "../../devices/playback.ts";
import { containerReasons } from "../../devices/support.ts";
import { CLIP_FORMATS, type ClipFormat, PLAIN_AUDIO, PLAIN_VIDEO } from "./formats.ts";

export const CLIP_SECONDS = 30;

/** `doubts` names the limits that it breaks, and is empty for the plain clip. */
export type Clip = {
  fileName: string;
  tests: string;
  media: MediaInfo & { container: WritableContainer };
  doubts: string;
};

/** A plain clip, which shows that the set-up works, and one for each limit of the device that is in doubt. */
export function clipsFor(device: Device, passthrough: readonly string[]): Clip[] {
  const clips = CLIP_FORMATS.flatMap((format, place): Clip[] => {
    const tried = mediaOf(format).map((media) => ({ media, doubts: doubtsAbout(device, media, passthrough) }));
    const [mildest] = tried
      .flatMap(({ media, doubts }) => (doubts ? { media, doubts } : []))
      .sort((a, b) => a.doubts.length - b.doubts.length);
    if (!mildest || (mildest.doubts.length === 0 && place > 0)) return [];
    // The number comes first, since a media server cuts a title off at a word such as HEVC.
    const fileName = `playfit test ${String(place + 1).padStart(2, "0")} - ${format.name}.${mildest.media.container}`;
    return [{ fileName, tests: format.name, media: mildest.media, doubts: mildest.doubts.join() }];
  });
  return uniqBy(clips, ({ doubts }) => doubts);
}

/** The limits that a file breaks, if each of them is in doubt. Nothing if it is known not to play. */
export function doubtsAbout(device: Device, media: MediaInfo, passthrough: readonly string[]): string[] | undefined {
  const { container, streams } = media;
  const ofStream = (stream: Stream): { name: string; isInDoubt: boolean }[] =>
    streamReasons(device, stream, container, passthrough).map(({ code, assumed }) => ({
      name: `${stream.codec} ${code}`,
      // Nobody has said whether a receiver is attached.
      isInDoubt: assumed || (stream.type === "audio" && code === "audio-codec" && onlyPassesThrough(device, stream)),
    }));
  const ofFile = targetFor([device], media)
    .flatMap((each) => containerReasons(each, container))
    .map(({ assumed }) => ({ name: container, isInDoubt: assumed }));
  const all = [...ofFile, ...streams.flatMap(ofStream)];
  return all.every(({ isInDoubt }) => isInDoubt) ? uniq(all.map(({ name }) => name)).sort() : undefined;
}

/** The clip in each container that can hold it. */
function mediaOf({ video, audio = PLAIN_AUDIO, subtitle, container: named }: ClipFormat): Clip["media"][] {
  const flags = { ...NO_FLAGS, default: true };
  const picture = sampleVideo({ ...PLAIN_VIDEO, ...video, flags });
  const streams: Stream[] = [picture, { type: "audio", index: 1, ...audio, sampleRate: 48_000, flags }];
  if (subtitle) streams.push({ type: "subtitle", index: 2, codec: subtitle, flags });
  const containers = (named ? [named] : (["mkv", "mp4"] as const)).filter(isWritable);
  return containers.flatMap((container) => {
    const { holdsVideo, suitsAudio, subtitles } = MUXER_SUPPORT[container];
    const isHeld = holdsVideo(picture.codec) && suitsAudio(audio.codec) && (!subtitle || subtitles.includes(subtitle));
    return isHeld ? { container, streams, size: 0, start: 0, duration: CLIP_SECONDS, chapters: 0 } : [];
  });
}
