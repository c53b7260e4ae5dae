import { foldText } from "../../../base/text/checksum.ts";
import { remembered } from "../../../base/text/remember.ts";
import type { MediaInfo } from "../../../media/info/media-info.ts";
import { covers, type Format } from "../../devices/format.ts";
import type { Play } from "../play.ts";
import { type Evidence, evidenceOf, type Failure } from "./evidence.ts";
import { type Case, latestFirst } from "./lesson.ts";

/** Of streams that differ only in their bitrate, this many of the latest are kept, and as many of the most telling. */
const KEPT = 3;
const FALL_BACK_MS = 3 * 3_600_000;

const kindOf = ({ bitrate: _, ...format }: Format, ...more: unknown[]): string => JSON.stringify([format, more]);

/** The gist of one player's plays. They may come in any order, and more than once. */
export class History {
  private readonly successes = new Map<string, Case[]>();
  private readonly failures = new Map<string, Failure[]>();
  /** When each file began to play other than directly. To save memory, the key is its path's checksum. */
  private readonly indirect = new Map<number, number[]>();

  /** Whether the play was news. `media` is the file as it was then. */
  add(play: Play, media: MediaInfo): boolean {
    const { played, failed } = evidenceOf(play, media);
    const news = [
      play.method !== "direct" && this.noteIndirect(play),
      ...played.map((each) => keep(this.successes, kindOf(each.format, each.isClip), each, -1)),
      ...failed.map((each) => keep(this.failures, kindOf(each.format, each.isClip, each.codes, each.isTold), each, 1)),
    ];
    return news.includes(true);
  }

  evidence(): Evidence {
    const played = [...this.successes.values()].flat().filter((each) => !this.fellBack(each));
    return { played, failed: [...this.failures.values()].flat() };
  }

  /** Whatever the cause, a play that goes on as a transcode has not convinced. */
  fellBack({ path, at }: Case): boolean {
    const start = Date.parse(at);
    return this.indirect.get(foldText(path))?.some((time) => time > start && time - start < FALL_BACK_MS) ?? false;
  }

  private noteIndirect({ path, at }: Play): boolean {
    const times = remembered(this.indirect, foldText(path), () => []);
    const isNew = !times.includes(Date.parse(at));
    if (isNew) times.push(Date.parse(at));
    return isNew;
  }
}

/** A success tells more at a higher bitrate, and a failure at a lower one. */
function keep<Kind extends Case>(kinds: Map<string, Kind[]>, key: string, added: Kind, order: 1 | -1): boolean {
  const old = kinds.get(key) ?? [];
  const rank = ({ format }: Case): number => order * (format.bitrate ?? 0);
  const isSameFile = (other: Case): boolean => other.path === added.path && rank(other) === rank(added);
  if (old.some((other) => isSameFile(other) && other.at >= added.at)) return false;
  const all = [added, ...old.filter((other) => !isSameFile(other))].sort(latestFirst);
  const telling = all.toSorted((a, b) => rank(a) - rank(b)).slice(0, KEPT);
  // One that tells more than any after it may be the only one that answers an earlier play.
  const isUnmatched = (each: Case, place: number): boolean =>
    all.slice(0, place).every((later) => rank(later) > rank(each));
  const kept = all.filter((each, place) => place < KEPT || telling.includes(each) || isUnmatched(each, place));
  kinds.set(key, kept);
  return kept.includes(added);
}

/** Whether the failure takes back what an earlier play seemed to show. `accepts` says what that play is taken to cover. */
export function refutes(failure: Failure, played: Case, accepts = covers): boolean {
  if (failure.at < played.at) return false;
  if (failure.codes[0] === "container" && played.format.container === undefined) return false;
  return accepts(played.format, failure.format);
}
