import { remembered } from "../../../base/text/remember.ts";
import { covers, type Format } from "../../devices/format.ts";
import type { Evidence, Failure } from "./evidence.ts";
import { type Case, latestFirst } from "./lesson.ts";

/** Of streams that differ only in their bitrate, this many of the most telling are kept, and as many of the latest. */
const KEPT = 3;
const FALL_BACK_MS = 3 * 3_600_000;

const kindOf = (format: Format, ...more: unknown[]): string =>
  JSON.stringify([
    Object.entries(format)
      .filter(([key]) => key !== "bitrate")
      .sort(),
    more,
  ]);

/** The gist of one player's plays. They may come in any order, and more than once. */
export class History {
  private readonly successes = new Map<string, Case[]>();
  private readonly failures = new Map<string, Failure[]>();

  /** Whether any of it was news. */
  add({ played, failed }: Evidence): boolean {
    const news = [
      ...played.map((each) => keep(this.successes, kindOf(each.format, each.isClip), each, -1)),
      ...failed.map((each) =>
        keep(this.failures, kindOf(each.format, each.isClip, each.codes, each.certainty), each, 1),
      ),
    ];
    return news.includes(true);
  }

  evidence(): Evidence {
    return { played: [...this.successes.values()].flat(), failed: [...this.failures.values()].flat() };
  }
}

function keep<Kind extends Case>(kinds: Map<string, Kind[]>, key: string, added: Kind, order: 1 | -1): boolean {
  const old = remembered(kinds, key, () => []);
  if (
    old.some(({ path, at, format }) => path === added.path && format.bitrate === added.format.bitrate && at >= added.at)
  )
    return false;
  const latest = [
    added,
    ...old.filter(({ path, format }) => path !== added.path || format.bitrate !== added.format.bitrate),
  ].sort(latestFirst);
  const telling = latest.toSorted((a, b) => order * ((a.format.bitrate ?? 0) - (b.format.bitrate ?? 0)));
  const kept = [...new Set([...latest.slice(0, KEPT), ...telling.slice(0, KEPT)])];
  kinds.set(key, kept);
  return kept.includes(added);
}

/** Whether the failure takes back what an earlier play seemed to show. `accepts` says what that play is taken to cover. */
export function refutes(failure: Failure, played: Case, accepts = covers): boolean {
  if (failure.format.codec !== played.format.codec || failure.at < played.at) return false;
  if (failure.codes[0] === "container" && played.format.container === undefined) return false;
  // Whatever the cause, a direct play that ends in a transcode of the same file has not convinced.
  const isFallBack = failure.path === played.path && Date.parse(failure.at) - Date.parse(played.at) < FALL_BACK_MS;
  return (failure.certainty !== "unsure" || isFallBack) && accepts(played.format, failure.format);
}
