import { uniqBy } from "es-toolkit";
import type { MediaInfo } from "../../../media/info/media-info.ts";
import { shareLanguage } from "../../../media/info/purpose.ts";
import type { Play } from "../play.ts";
import { isBareLog } from "./trouble.ts";

/**
 * The play that tells whether a fix helped: the first after it, by a player that had been sent a transcode. If several
 * have played it since, one that is still not served counts. Nothing if no such player had the trouble that it was meant for.
 */
export function nextPlay(
  plays: readonly Play[],
  fixedAt: string,
  isMeant: (play: Play) => boolean,
): { next?: Play } | undefined {
  const before = plays.filter((play) => play.at < fixedAt && play.method !== "direct" && isMeant(play));
  if (before.length === 0) return undefined;
  const isInQuestion = ({ player }: Play): boolean => before.some((old) => old.player === player || isBareLog(old));
  const firsts = uniqBy(
    plays.filter((play) => play.at >= fixedAt && isInQuestion(play)),
    ({ player }) => player,
  );
  return { next: firsts.find(({ method }) => method !== "direct") ?? firsts[0] };
}

/** The same viewing of another episode, with its tracks of the same languages. `played` is the file that did play. */
export function asIfOf(episode: MediaInfo, play: Play, played: MediaInfo | undefined): Play {
  const like = (index: number | null): number | null => {
    const track = played?.streams.find((stream) => stream.index === index);
    const alike = episode.streams.filter((other) => other.type === track?.type && shareLanguage(other, track));
    const sameFormat = alike.filter(({ codec }) => codec === track?.codec);
    return (sameFormat.find((other) => other.index === index) ?? sameFormat[0] ?? alike[0])?.index ?? null;
  };
  return { ...play, audioStream: like(play.audioStream), subtitleStream: like(play.subtitleStream) };
}
