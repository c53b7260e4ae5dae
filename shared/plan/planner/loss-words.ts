import { joinMessages, type Message, msg } from "../../base/text/message.ts";
import { formatCount } from "../../base/text/units.ts";
import { resolveTarget, type Target } from "../devices/target.ts";
import { LOSS_KINDS, type LossKind } from "../settings/loss-kinds.ts";
import type { Loss } from "./loss.ts";

/** `name` follows the verb "lose". `about` says to someone who is asked to allow it what it means. */
export const LOSS_WORDS: Record<LossKind, { name: string; about: string }> = {
  resolution: { name: "resolution", about: "The picture gets smaller, such as 4K to 1080p." },
  "frame-rate": { name: "frame rate", about: "Motion gets less smooth, such as 60 to 30 frames a second." },
  "dynamic-range": { name: "HDR", about: "The picture loses its range of light and colour, or HDR10+." },
  "dolby-vision": { name: "Dolby Vision", about: "Only the plain HDR or SDR picture stays." },
  bitrate: { name: "picture detail", about: "A device's limit leaves the encode too little bitrate." },
  "object-audio": { name: "Atmos or DTS:X", about: "The sound loses its height and its moving objects." },
  "lossless-audio": { name: "lossless sound", about: "Only a lossy form of the track stays." },
  channels: { name: "sound channels", about: "Fewer speakers play, such as 7.1 to 5.1, or a track goes." },
  "subtitle-styling": { name: "subtitle styling", about: "Subtitles lose their fonts, colours and positions." },
  captions: { name: "captions", about: "Closed captions go, or a subtitle track does." },
  picture: { name: "the original encode", about: "The picture is encoded again, which costs a little." },
  metadata: { name: "metadata", about: "Tags or marks that the new file cannot hold go." },
};

const MOST_NAMES = 3;

const listed = (words: readonly string[]): string =>
  words.length > 1 ? `${words.slice(0, -1).join(", ")} and ${words.at(-1)}` : words.join();

/** Such as "resolution, HDR and captions". */
export const lossNames = (kinds: readonly LossKind[]): string => listed(kinds.map((kind) => LOSS_WORDS[kind].name));

/** A stored plan has only ids, and its devices may not be chosen any more. */
function deviceName(id: string, target: Target): string {
  const nameIn = (devices: Target): string | undefined => devices.find((device) => device.id === id)?.name;
  try {
    return nameIn(target) ?? nameIn(resolveTarget([id])) ?? id;
  } catch {
    return id;
  }
}

/** What is lost and who has it today, in whole sentences. */
export function lossSentences(loss: Loss, target: Target = []): Message {
  const { devices } = loss;
  if (devices.length === 0) return msg`${loss}.`;
  const named = devices.length > MOST_NAMES ? devices.slice(0, MOST_NAMES - 1) : devices;
  const others = named.length < devices.length ? [formatCount(devices.length - named.length, "other")] : [];
  const who = listed([...named.map((id) => deviceName(id, target)), ...others]);
  return msg`${loss}. ${who} ${devices.length > 1 ? "play" : "plays"} it today.`;
}

export const lossesInWords = (losses: readonly Loss[], target?: Target): Message =>
  joinMessages(losses.map((loss) => lossSentences(loss, target)));

export type LossCount = { kind: LossKind; files: number };

/** How many files have each kind, given the kinds of each file. */
export function countLosses(files: readonly (readonly LossKind[])[]): LossCount[] {
  const counts = new Map<LossKind, number>();
  for (const kinds of files) for (const kind of kinds) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  return LOSS_KINDS.flatMap((kind) => (counts.has(kind) ? { kind, files: counts.get(kind) ?? 0 } : []));
}

/** Such as "resolution in 3 files, HDR in 1 file". */
export const lossCountsText = (counts: readonly LossCount[], noun = "file"): string =>
  counts.map(({ kind, files }) => `${LOSS_WORDS[kind].name} in ${formatCount(files, noun)}`).join(", ");
