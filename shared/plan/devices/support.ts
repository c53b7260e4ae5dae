import { type Container, containerName } from "../../media/containers/containers.ts";
import { codecName } from "../../media/info/codecs.ts";
import { asAssumed, mayPlayUnlisted } from "./assumptions.ts";
import type { Device } from "./device.ts";
import { subtitleFormat } from "./format.ts";
import { isLifted, limitReasons } from "./learned.ts";
import { deviceReason, type Reason } from "./reason.ts";

type Entry = { codec: string; containers?: Container[] };

export function containerReasons(device: Device, container: Container): Reason[] {
  const learned = limitReasons(device, { container });
  if (learned.length > 0) return learned;
  if (device.containers.includes(container) || device.learned?.opens === container) return [];
  return [unlisted(device, "containers", deviceReason(device, "container", `cannot play ${containerName(container)}`))];
}

/** The reason that a list lacks something, which is an assumption where no source gives that list in full. */
export const unlisted = (device: Device, list: "containers" | "audio" | "subtitles", reason: Reason): Reason =>
  mayPlayUnlisted(device, list) ? asAssumed(reason) : reason;

export function entriesFor<Kind extends Entry>(entries: readonly Kind[], codec: string): Kind[] {
  return entries.filter((entry) => entry.codec === codec || (entry.codec === "pcm" && codec.startsWith("pcm_")));
}

/** A tie to a container means nothing where the device cannot open that container at all. */
export function entriesIn<Kind extends Entry>(device: Device, entries: readonly Kind[], container: Container): Kind[] {
  const tied = device.containers.includes(container);
  return entries.filter((entry) => !tied || (entry.containers?.includes(container) ?? true));
}

/** The reasons of the entry that comes nearest to playing the stream; none if any entry plays it. */
export function nearestMiss<Kind extends Entry>(
  device: Device,
  entries: readonly Kind[],
  stream: { type: "video" | "audio"; codec: string },
  container: Container,
  misses: (entry: Kind) => Reason[],
): Reason[] {
  const ofCodec = entriesFor(entries, stream.codec);
  const usable = entriesIn(device, ofCodec, container);
  if (usable.length > 0) return fewest(usable.map(misses));
  const place = ofCodec.length > 0 ? ` in ${containerName(container)}` : "";
  const reason = deviceReason(device, `${stream.type}-codec`, `cannot play ${codecName(stream.codec)}${place}`);
  return [stream.type === "audio" ? unlisted(device, "audio", reason) : reason];
}

export function fewest(lists: Reason[][]): Reason[] {
  return lists.reduce((best, list) => (list.length < best.length ? list : best), lists[0] ?? []);
}

export function profileFits(
  entry: { profiles?: string[]; exceptProfiles?: string[] },
  profile: string | undefined,
): boolean {
  if (profile === undefined) return true;
  return (entry.profiles?.includes(profile) ?? true) && !entry.exceptProfiles?.includes(profile);
}

export const exceeds = (value: number | undefined, limit: number | undefined, slack = 1): boolean =>
  value !== undefined && limit !== undefined && value > limit * slack;

export function showsSubtitle(device: Device, codec: string, container: Container): boolean {
  if (device.learned) {
    const shown = subtitleFormat(codec, container);
    if (limitReasons(device, shown).length > 0) return false;
    if (isLifted(device, "subtitle-codec", shown)) return true;
  }
  const format = codec === "matroska_webvtt" ? "webvtt" : codec;
  return entriesIn(device, entriesFor(device.subtitles, format), container).length > 0;
}
