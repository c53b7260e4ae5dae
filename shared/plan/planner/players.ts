import { remembered } from "../../base/text/remember.ts";
import type { Container } from "../../media/containers/containers.ts";
import type { Stream, VideoStream } from "../../media/info/media-info.ts";
import { audioReasons } from "../devices/audio-support.ts";
import type { Device, HdrKind } from "../devices/device.ts";
import type { Reason } from "../devices/reason.ts";
import { entriesFor, showsSubtitle } from "../devices/support.ts";
import { videoReasons } from "../devices/video-support.ts";
import type { PlanInput } from "./plan.ts";

/** A library's tracks share a few lists of reasons, each of which belongs to one target. */
const listeners = new WeakMap<Reason[], Device[]>();

type Judges = Pick<PlanInput, "target" | "policy">;

/**
 * The chosen devices that play this stream. Whether they open its container does not count, since a server changes
 * that without touching the stream.
 */
export function playersOf({ target, policy }: Judges, stream: Stream, container: Container): Device[] {
  const without = (reasons: readonly Reason[]): Device[] => {
    const objectors = new Set(reasons.map(({ device }) => device));
    return target.filter(({ id }) => !objectors.has(id));
  };
  switch (stream.type) {
    case "video":
      // An assumption is no ground to take something from a device.
      return without(videoReasons(target, stream, container).filter(({ assumed }) => !assumed));
    case "audio": {
      const reasons = audioReasons(target, stream, container, policy.passthrough);
      return remembered(listeners, reasons, () => without(reasons));
    }
    case "subtitle":
      return target.filter((device) => showsSubtitle(device, stream.codec, container));
    default:
      return [];
  }
}

/** As against playing the picture underneath it. */
export const showsRange = (device: Device, { codec }: VideoStream, kind: HdrKind | undefined): boolean =>
  entriesFor(device.video, codec).some(({ hdr }) => kind !== undefined && hdr?.includes(kind));
