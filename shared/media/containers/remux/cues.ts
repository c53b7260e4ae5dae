import { chunk } from "es-toolkit";
import { joinBytes } from "../../../base/bytes/build.ts";
import { element, numberElement } from "../ebml-writer.ts";
import { ID } from "../matroska.ts";
import { UnusualFile } from "../unusual.ts";

/** `cluster` counts from the start of the segment's data, and `relative` from that of the cluster's. */
export type CuePoint = { time: number; track: number; cluster: number; relative: number; duration?: number };

const CUE = { point: 0xbb, time: 0xb3, duration: 0xb2 };
/** A film of ten hours has some 50,000. */
const MOST_CUES = 500_000;

export class Cues {
  private readonly points: CuePoint[] = [];

  add(point: CuePoint): void {
    if (this.points.push(point) > MOST_CUES) throw new UnusualFile("The file has very many subtitles or key frames");
  }

  /** The index's cue points in order of time, some thousands to a part. */
  encoded(): Uint8Array[] {
    this.points.sort((a, b) => a.time - b.time);
    return chunk(this.points, 4096).map((points) => joinBytes(points.map(encode)));
  }
}

const encode = ({ time, track, cluster, relative, duration }: CuePoint): Uint8Array =>
  element(
    CUE.point,
    numberElement(CUE.time, Math.max(time, 0)),
    element(
      ID.cueTrackPositions,
      numberElement(ID.cueTrack, track),
      numberElement(ID.cueClusterPosition, cluster),
      numberElement(ID.cueRelativePosition, relative),
      duration === undefined ? [] : numberElement(CUE.duration, duration),
    ),
  );
