import { type MediaInfo, type Programme, streamsOfType, type VideoStream } from "../../media/info/media-info.ts";
import type { PlanInput } from "./plan.ts";

/** A transport stream, seen from its main picture. */
export type Channels = {
  /** The file without the other programmes' streams. Every rule for tracks sees only this. */
  media: MediaInfo;
  own?: Programme;
  others: Programme[];
};

/** Programmes that share the picture, as a channel's languages may, count as one. */
export function channelsOf({ media, policy }: PlanInput, picture: VideoStream): Channels {
  const { programmes } = media;
  if (!programmes) return { media, others: [] };
  const showing = programmes.filter(({ streams }) => streams.includes(picture.index));
  const shared = showing.flatMap(({ streams }) => streams);
  const others =
    showing.length > 0 ? programmes.filter(({ streams }) => streams.some((index) => !shared.includes(index))) : [];
  const streams = media.streams.filter(
    ({ type, index }) =>
      shared.includes(index) ||
      !others.some((other) => other.streams.includes(index)) ||
      (type === "video" && policy.unsupportedVideoPolicy !== "ignore"),
  );
  return { media: { ...media, streams }, own: showing[0], others };
}

/** The picture that players show, where that is another channel's than the main one and the user chose none. */
export function leadingPicture(input: PlanInput, main: VideoStream): VideoStream | undefined {
  if (!input.media.programmes || input.policy.primaryVideoStreamIndex !== undefined) return undefined;
  const [first] = streamsOfType(input.media.streams, "video");
  return first && !channelsOf(input, main).media.streams.includes(first) ? first : undefined;
}
