import {
  type Container,
  containerName,
  isMatroska,
  isMp4Family,
  type WritableContainer,
} from "../../media/containers/containers.ts";
import {
  hasMarks,
  hasSecondView,
  MP4_BOXES,
  MP4_LAYOUTS,
  type Mp4Box,
  type PictureMarks,
  STEREO_LAYOUTS,
  type StereoLayout,
  unstretched,
} from "../../media/containers/picture-marks.ts";
import type { MediaInfo, Stream, VideoStream } from "../../media/info/media-info.ts";
import { type StreamPlan, streamWarnings, type Warning } from "./plan.ts";
import { fitTrackTags } from "./tags.ts";

const WEBM_LAYOUTS: readonly StereoLayout[] = ["mono", "left_right", "bottom_top", "top_bottom", "right_left"];

/** Boxes that stay true of an encoded picture, unless it is tone-mapped. */
const COLOUR_BOXES: Mp4Box[] = ["amve", "colr"];

function layoutsIn(container: Container): readonly StereoLayout[] {
  if (container === "mkv") return STEREO_LAYOUTS.filter((layout) => layout !== "custom");
  return container === "webm" ? WEBM_LAYOUTS : isMp4Family(container) ? MP4_LAYOUTS : [];
}

/** A planned track with those of its source's tags and marks that it can keep, and a warning for each of the others. */
export function fitTrackMarks(
  container: WritableContainer,
  media: MediaInfo,
  { source, action }: StreamPlan,
  planned: Stream,
): { output: Stream; warnings: Warning[] } {
  const lose = (message: string): Warning => ({ code: "metadata-lost", stream: source.index, message });
  const own = source.tags && fitTrackTags(container, source.tags);
  const warnings = own?.lost.map((sentence) => lose(`${sentence} of stream ${source.index}`)) ?? [];
  const output = own ? { ...planned, tags: own.tags } : planned;
  if (output.type === "audio" && output.lacksAtmosMark)
    return { output: { ...output, lacksAtmosMark: undefined }, warnings };
  if (source.type !== "video" || output.type !== "video" || !source.marks) return { output, warnings };

  const { marks, lost } = fitPictureMarks([media.container, container], source, output, action === "convert");
  const pixelAspect = isMatroska(container) ? unstretched(output.pixelAspect, marks) : output.pixelAspect;
  const losesHdr10Plus = output.hdr10Plus && source.marks.besidePackets !== undefined && !marks?.besidePackets;
  const message = "VP9's HDR10+ survives only in MKV or WebM, with ffmpeg 6.1 or later; HDR10 stays";
  return {
    output: { ...output, pixelAspect, marks, hdr10Plus: output.hdr10Plus && !losesHdr10Plus },
    warnings: [
      ...warnings,
      ...lost.map(lose),
      ...streamWarnings(source, { "hdr10-plus-lost": losesHdr10Plus && message }),
    ],
  };
}

/** The 3D, 360° and other marks that the new picture gets, and a sentence for each that is lost. */
function fitPictureMarks(
  [from, to]: [Container, Container],
  source: VideoStream,
  output: VideoStream,
  isEncoded: boolean,
): { marks: PictureMarks | undefined; lost: string[] } {
  const { stereo, stereoInPackets, projection, besidePackets, boxes = {} } = source.marks ?? {};
  const lost: string[] = [];
  const noPlaceFor = (what: string): number => lost.push(`${containerName(to)} has no place for ${what}`);
  const marks: PictureMarks = {};

  const layout = stereo && stereo !== "mono" ? stereo : stereoInPackets;
  const hasTwoViews = hasSecondView(source.marks);
  // The second view's own configuration is in the header, in a form that only its family of containers has.
  const keepsViews = !isEncoded && (isMatroska(from) ? isMatroska(to) : boxes.lhvC ? isMp4Family(to) : from === to);
  if (hasTwoViews && !keepsViews) {
    lost.push(
      `The second view of the 3D picture does not survive ${isEncoded ? "an encode" : "the new container"}, so it plays flat`,
    );
  } else {
    const staysInPackets = !isEncoded && stereoInPackets !== undefined;
    const wanted = isEncoded ? (layout ?? stereo) : stereo;
    if (staysInPackets && !hasTwoViews) marks.stereoInPackets = stereoInPackets;
    if (wanted && layoutsIn(to).includes(wanted)) marks.stereo = wanted;
    else if (layout && !staysInPackets) noPlaceFor("this 3D mark, so players must be switched to 3D by hand");
    const isResized = output.width !== source.width || output.height !== source.height;
    if (isResized && /^(checker|row|col)/.test(layout ?? ""))
      lost.push("The new size mixes the 3D picture's two views");
  }

  if (projection?.data !== undefined && layoutsIn(to).length > 0) marks.projection = projection;
  else if (projection?.data !== undefined) noPlaceFor("the 360° mark");
  else if (projection) lost.push("The mesh of the 360° picture is too large to carry over");

  if (!isEncoded && isMatroska(to) && besidePackets !== "unread-hdr10-plus") marks.besidePackets = besidePackets;
  else if (besidePackets === "transparency")
    lost.push("The picture's transparency survives only a copy into MKV or WebM");

  for (const [type, data] of Object.entries(boxes) as [Mp4Box, string | null][]) {
    const isOutdated = COLOUR_BOXES.includes(type) ? output.transfer !== source.transfer : hasTwoViews && !keepsViews;
    if (isOutdated) continue;
    if (isMp4Family(to) && data !== null) marks.boxes = { ...marks.boxes, [type]: data };
    else if (data === null) lost.push(`playfit cannot carry over ${MP4_BOXES[type]}, which is too large`);
    else if (type !== "uuid") noPlaceFor(MP4_BOXES[type]);
  }
  return { marks: hasMarks(marks) ? marks : undefined, lost };
}
