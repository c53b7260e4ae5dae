import { joinBytes } from "../../base/bytes/build.ts";
import { isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { type Additions, paddedName, type TrackAdditions } from "../../media/containers/header-room.ts";
import { isWrittenByFfmpeg } from "../../media/containers/mp4-tags.ts";
import { embedded, type Layout, type Written } from "../../plan/planner/plan.ts";

/** In bytes: enough for the boxes or elements around a track's marks, around all tags, and around each tag. */
const [AROUND_MARKS, AROUND_TAGS, AROUND_TAG] = [256, 128, 32];

/** What playfit writes into the header after ffmpeg. */
export function additionsOf({ result: { container, tags = {} }, streams }: Layout): Additions {
  const isMp4 = isMp4Family(container);
  if (!isMp4 && !isMatroska(container)) return { tracks: [], tags: [] };
  const added = Object.entries(tags).filter((tag) => isMp4 && !isWrittenByFfmpeg(container, tag));
  const tagRoom = added.length > 0 ? AROUND_TAGS + added.length * AROUND_TAG + joinBytes(added.flat()).length : 0;
  const tracks = embedded(streams).map((stream) => trackAdditions(stream, isMp4));
  return {
    tracks: tracks.map((track, at) => (at === 0 ? { ...track, room: track.room + tagRoom } : track)),
    tags: added,
  };
}

function trackAdditions({ source, output }: Written, isMp4: boolean): TrackAdditions {
  if (output.type === "audio" && output.codec === "eac3" && output.objects && isMp4) {
    return { room: AROUND_MARKS, atmos: true };
  }
  // Marks that the result must not have count too, since ffmpeg may have copied them.
  if (source.type !== "video" || output.type !== "video" || !source.marks) return { room: 0 };
  const { marks = {} } = output;
  const digits = [marks.projection?.data, ...Object.values(marks.boxes ?? {})].join("").length;
  return { room: AROUND_MARKS + digits / 2, marks, isSquare: output.pixelAspect === 1 };
}

/** They follow each track's own arguments, whose name they replace. */
export function roomArgs(layout: Layout): string[] {
  const streams = embedded(layout.streams);
  const { tracks, tags } = additionsOf(layout);
  const padding = tracks.flatMap(({ room }, at) =>
    room > 0 ? [`-metadata:s:${at}`, `title=${paddedName(streams[at]?.output.title, room)}`] : [],
  );
  // ffprobe 9 would join the two values of a tag that ffmpeg wrote as well.
  return [...padding, ...tags.flatMap(([name]) => ["-metadata", `${name}=`])];
}

export const PROGRAM = "playfit";
/** In bytes. The padding passes through the command line. */
const MOST_ROOM = 4000;

/** A segment's links must stand before the clusters, so ffmpeg is given a padded name for the writing program, whose room they take. */
export function roomForTies(bytes = 0): string[] {
  return bytes > 0 ? ["-metadata", `encoding_tool=${PROGRAM}${"#".repeat(Math.min(bytes, MOST_ROOM))}`] : [];
}
