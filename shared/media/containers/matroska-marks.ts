import { floatBytes, joinBytes } from "../../base/bytes/build.ts";
import { ascii } from "../../base/bytes/byte-source.ts";
import { fromHex, toHex } from "../../base/bytes/hex.ts";
import { bytesIn, child, children, type Element, floatIn, numberIn } from "./ebml.ts";
import { element, partsOf, partWith, withChildren } from "./ebml-writer.ts";
import { ID, trackEntries } from "./matroska.ts";
import {
  hasMarks,
  LARGEST_MARK,
  type PictureMarks,
  PROJECTIONS,
  type Projection,
  STEREO_LAYOUTS,
  WHOLE_SPHERE,
} from "./picture-marks.ts";

const STEREO_MODE = 0x53b8;
const DISPLAY_SIZE = [0x54b0, 0x54ba, 0x54b2];
const PROJECTION = { id: 0x7670, type: 0x7671, data: 0x7672, pose: [0x7673, 0x7674, 0x7675] };

export function matroskaMarks(bytes: Uint8Array, entry: Element): PictureMarks | undefined {
  const video = child(bytes, entry, ID.video);
  if (!video) return undefined;
  const hasSecondView = children(bytes, entry)
    .filter(({ id }) => id === ID.codecPrivate || id === ID.blockAdditionMapping)
    .some(({ dataStart, end }) => ascii(bytes, dataStart, Math.min(end - dataStart, 4096)).includes("mvcC"));
  const marks: PictureMarks = {
    stereo: STEREO_LAYOUTS[numberIn(bytes, child(bytes, video, STEREO_MODE)) ?? -1],
    stereoInPackets: hasSecondView ? "block_lr" : undefined,
    projection: projectionIn(bytes, child(bytes, video, PROJECTION.id)),
  };
  return hasMarks(marks) ? marks : undefined;
}

/** A flat picture's projection holds only a rotation, which ffprobe tells. */
function projectionIn(bytes: Uint8Array, parent: Element | undefined): Projection | undefined {
  const kind = parent && PROJECTIONS[(numberIn(bytes, child(bytes, parent, PROJECTION.type)) ?? 0) - 1];
  if (!kind) return undefined;
  const stored = child(bytes, parent, PROJECTION.data);
  const data = bytes.subarray(stored?.dataStart ?? 0, stored?.end ?? 0);
  return {
    kind,
    pose: PROJECTION.pose.map((id) => angleIn(bytes, child(bytes, parent, id))),
    data: data.length > LARGEST_MARK ? undefined : toHex(data) || WHOLE_SPHERE,
  };
}

function angleIn(bytes: Uint8Array, element: Element | undefined): number {
  const angle = floatIn(bytes, element) ?? 0;
  return Number.isFinite(angle) ? angle : 0;
}

/** A track's video element with these marks in place of those that ffmpeg wrote. Square pixels need no display size. */
export function withMatroskaMarks(
  bytes: Uint8Array,
  video: Element,
  { stereo, projection }: PictureMarks,
  isSquare = false,
): Uint8Array {
  const replaced = [STEREO_MODE, ...(projection ? [PROJECTION.id] : []), ...(isSquare ? DISPLAY_SIZE : [])];
  const others = children(bytes, video).filter(({ id }) => !replaced.includes(id));
  return element(
    ID.video,
    ...others.map(({ start, end }) => bytes.subarray(start, end)),
    stereo ? element(STEREO_MODE, [STEREO_LAYOUTS.indexOf(stereo)]) : [],
    projection ? projectionElement(projection) : [],
  );
}

/** The data of the element that turns or mirrors this stream's picture. */
export function projectionOf(tracks: Uint8Array, index: number): Uint8Array | undefined {
  const entry = trackEntries({ bytes: tracks, offset: 0 })[index];
  const video = entry && child(tracks, entry, ID.video);
  const projection = video && child(tracks, video, PROJECTION.id);
  return projection && bytesIn(tracks, projection);
}

/** The data of ffmpeg's list of tracks, with these projections in the tracks' order. */
export function withProjections(tracks: Uint8Array, projections: readonly (Uint8Array | undefined)[]): Uint8Array {
  return joinBytes(
    partsOf(tracks).map(({ id, bytes, data }, at) => {
      const video = projections[at] && partWith(partsOf(data), ID.video);
      if (!video) return bytes;
      const turned = withChildren(video.data, new Map([[PROJECTION.id, projections[at]]]));
      return element(id, withChildren(data, new Map([[ID.video, turned]])));
    }),
  );
}

function projectionElement({ kind, pose, data = "" }: Projection): Uint8Array {
  return element(
    PROJECTION.id,
    element(PROJECTION.type, [PROJECTIONS.indexOf(kind) + 1]),
    element(PROJECTION.data, fromHex(data)),
    ...PROJECTION.pose.flatMap((id, at) => (pose[at] ? [element(id, floatBytes(pose[at]))] : [])),
  );
}
