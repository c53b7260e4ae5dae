import { formatFrameRate } from "../../base/text/units.ts";
import { FILM_RATE } from "../../media/fields/scan.ts";
import type { VideoStream } from "../../media/info/media-info.ts";
import { streamWarnings, type VideoEncoding, type Warning } from "./plan.ts";

/** The picture that an encode starts from, once a look has shown what its frames are made of. */
export function asSeen(video: VideoStream): VideoStream {
  const { scan } = video;
  if (!scan) return video;
  const interlaced = scan.kind === "interlaced";
  if (scan.kind === "telecine") return { ...video, interlaced, frameRate: FILM_RATE, variableFrameRate: false };
  return { ...video, interlaced, frameRate: scan.frameRate ?? video.frameRate };
}

export function weaveOf({ scan }: VideoStream): VideoEncoding["weave"] {
  return scan?.kind === "telecine" ? "film" : scan?.kind === "split" ? "frames" : undefined;
}

/** What the look found that the header does not say. */
export function scanWarnings(source: VideoStream): Warning[] {
  const { scan, interlaced } = source;
  if (!scan) return [];
  const corrections = {
    progressive: interlaced && "The frames are progressive, whatever the header says, so they stay whole",
    interlaced: !interlaced && "The picture is interlaced, though its header does not say so, and is deinterlaced",
    split: "Progressive pictures are split over two frames, so their fields are matched again and every frame stays",
    telecine: false,
  } as const;
  return streamWarnings(source, {
    "pulldown-removed":
      scan.kind === "telecine" &&
      `The film is telecined, so its 3:2 pulldown is removed and it returns to ${formatFrameRate(FILM_RATE)}`,
    "pulldown-kept":
      scan.keepsPulldown &&
      "Telecined film is mixed with video, so the pulldown stays: removing it would drop real frames",
    "scan-corrected": corrections[scan.kind],
  });
}
