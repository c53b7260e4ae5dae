import type { Structure } from "../containers/inspect.ts";
import { hasMarks, type PictureMarks, STEREO_LAYOUTS, unstretched, WHOLE_SPHERE } from "../containers/picture-marks.ts";
import { type Probe, type ProbedStream, ratio, tag } from "./ffprobe-json.ts";
import type { MediaInfo, Stream, VideoStream } from "./media-info.ts";
import { descriptiveTags } from "./tags.ts";

type Evidence = { probe: Probe; structure: Structure; firstFrame: Probe; objects?: Record<number, string | undefined> };

const OLD_LAYOUTS: Record<string, PictureMarks["stereo"]> = {
  "side by side": "left_right",
  "top and bottom": "top_bottom",
};

/** Adds what a track's header says beyond its format. */
export function withMarks(
  stream: Stream,
  probed: ProbedStream,
  { probe, structure, firstFrame, objects }: Evidence,
): Stream {
  if (stream.type === "attachment" || stream.type === "data") return stream;
  const mp4Track = structure.mp4Tracks?.find(({ id }) => id === Number(probed.id));
  const tagged = { ...stream, tags: descriptiveTags(probed.tags) };
  if (tagged.type === "audio") {
    const isKnown = objects?.[stream.index] !== undefined;
    return tagged.objects && isKnown && mp4Track?.namesAtmos === false ? { ...tagged, lacksAtmosMark: true } : tagged;
  }
  if (tagged.type !== "video") return tagged;

  const stored = mp4Track?.marks ?? structure.tracks?.[stream.index]?.marks ?? {};
  const frame = firstFrame.frames?.find((each) => each.stream_index === stream.index);
  const packing = STEREO_LAYOUTS.find((layout) => layout !== "mono" && layout === tag(frame?.tags, "stereo_mode"));
  const hasTwoViews = /^(stereo|multiview) high$/.test(tagged.profile ?? "");
  const old = stored.boxes?.uuid === undefined ? {} : firstFormMarks(probed);
  const marks: PictureMarks = {
    stereo: stored.stereo ?? old.stereo,
    stereoInPackets: stored.stereoInPackets ?? (hasTwoViews ? "block_lr" : packing),
    projection: stored.projection ?? old.projection,
    besidePackets: besidePackets(tagged, probed, probe),
    boxes: stored.boxes,
  };
  const pixelAspect = structure.tracks ? unstretched(tagged.pixelAspect, marks) : tagged.pixelAspect;
  const hdr10Plus = tagged.hdr10Plus || /hdr10/.test(marks.besidePackets ?? "");
  return hasMarks(marks) ? { ...tagged, marks, pixelAspect, hdr10Plus } : tagged;
}

function besidePackets(
  video: VideoStream,
  { tags }: ProbedStream,
  { packets = [] }: Probe,
): PictureMarks["besidePackets"] {
  if (!/^vp[89]$/.test(video.codec)) return undefined;
  const first = packets.find((packet) => packet.stream_index === video.index);
  const added = first?.side_data_list?.map((each) => each.side_data_type).join() ?? "";
  if (added.includes("HDR10+")) return "hdr10-plus";
  if (!added.includes("BlockAdditional")) return undefined;
  if (tag(tags, "alpha_mode") === "1") return "transparency";
  return video.bitDepth > 8 ? "unread-hdr10-plus" : undefined;
}

/** The first form of the 360° mark is XML, which ffprobe has read. */
function firstFormMarks({ side_data_list: sideData = [] }: ProbedStream): PictureMarks {
  const sphere = sideData.find((each) => each.side_data_type === "Spherical Mapping");
  const pose = [sphere?.yaw, sphere?.pitch, sphere?.roll].map((angle) => ratio(angle) ?? 0);
  return {
    stereo: OLD_LAYOUTS[`${sideData.find((each) => each.side_data_type === "Stereo 3D")?.type}`],
    projection: sphere && { kind: "equi", pose, data: WHOLE_SPHERE },
  };
}

/** What a library stores of a probe. A preview needs the tags' names, but neither their text nor the chapters' titles. */
export function withoutTexts(media: MediaInfo): MediaInfo {
  const names = (tags: MediaInfo["tags"]): MediaInfo["tags"] =>
    tags && Object.fromEntries(Object.keys(tags).map((name) => [name, ""]));
  const streams = media.streams.map((stream) => (stream.tags ? { ...stream, tags: names(stream.tags) } : stream));
  return { ...media, tags: names(media.tags), chapterList: undefined, streams };
}
