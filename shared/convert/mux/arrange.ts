import type { Stream } from "../../media/info/media-info.ts";
import type { MuxSettings } from "./settings.ts";
import type { MuxContainer, MuxTrack } from "./tracks.ts";

// What is settled among the tracks: their order, the default of each kind, and the clock that they share.

const KINDS: Stream["type"][] = ["video", "audio", "subtitle", "attachment", "data"];

export const isTrack = ({ source }: MuxTrack): boolean => KINDS.indexOf(source.type) < 3;

/** Those that are named come first. The others follow by kind, and attachments are always last. */
export function orderedTracks(tracks: readonly MuxTrack[], order: readonly string[]): MuxTrack[] {
  const rank = (track: MuxTrack): number =>
    isTrack(track) && order.includes(track.id)
      ? order.indexOf(track.id)
      : order.length + KINDS.indexOf(track.source.type);
  return tracks.toSorted((a, b) => rank(a) - rank(b));
}

/** A default that the user chose replaces those of the files. Otherwise the first file that has one keeps it. */
export function withDefaults(tracks: readonly MuxTrack[], settings: MuxSettings, to: MuxContainer): MuxTrack[] {
  const options = settings.tracks;
  const defaults = KINDS.slice(0, 3).flatMap((kind) => {
    const kept = tracks.filter(({ output }) => output?.type === kind);
    const open = kept.filter(({ id }) => options[id]?.default !== false);
    const chosen = open.filter(({ id }) => options[id]?.default);
    const flagged = open.filter(({ source }) => source.flags.default);
    if (chosen.length > 0) return chosen;
    if (flagged.length > 0) return flagged.filter(({ input }) => input === flagged[0]?.input);
    // An MP4's flag also switches the track on, so one picture and one sound must have it.
    return kind === "subtitle" ? [] : [...open, ...(to === "mp4" ? kept : [])].slice(0, 1);
  });
  return tracks.map((track) => {
    const { output } = track;
    if (!output || !isTrack(track)) return track;
    return { ...track, output: { ...output, flags: { ...output.flags, default: defaults.includes(track) } } };
  });
}

/** A picture cannot be cut between key frames, so to make it earlier, all else starts this many seconds later. */
export const headStart = (tracks: readonly MuxTrack[]): number =>
  Math.max(0, ...tracks.filter(({ output }) => output?.type === "video").map(({ delay }) => -delay));
