import { groupBy, omit, uniqBy } from "es-toolkit";
import { remembered } from "../../../base/text/remember.ts";
import { reaches, type Threshold } from "../../devices/format.ts";
import type { Evidence, Failure } from "./evidence.ts";
import { type Guess, guessesFor, type IsUnplayed } from "./guesses.ts";
import { refutes } from "./history.ts";
import { type Case, type Lesson, latestFirst, lessonId, subjectOf, type Topic, topicOf } from "./lesson.ts";
import { objectionsTo, type Pupil } from "./pupil.ts";

const MOST_CASES = 5;

type Finding = Guess & { failure: Failure };

/** The player's limits: those in force or undone, and a proposal for each transcode that nothing explains. */
export function limitsOf(pupil: Pupil, { played, failed }: Evidence, before: readonly Lesson[]): Lesson[] {
  const told = groupBy(
    failed.filter(({ isTold }) => isTold),
    ({ format }) => format.codec,
  );
  const standing = played.filter((shown) => !told[shown.format.codec]?.some((failure) => refutes(failure, shown)));
  const isOutdated = ({ from = {}, cases: [last] }: Lesson): boolean =>
    standing.some(({ format, at }) => format.container && at > (last?.at ?? "") && reaches(format, from));
  const kept = before.filter(
    (lesson) => lesson.state === "undone" || (lesson.state === "applied" && !isOutdated(lesson)),
  );

  const answers = new Map<string, boolean>();
  const isUnplayed: IsUnplayed = (from) =>
    remembered(answers, JSON.stringify(from), () => !standing.some(({ format }) => reaches(format, from)));
  const isExplained = ({ format, codes }: Failure): boolean =>
    kept.some(
      ({ state, code, from = {} }) =>
        state === "applied" && (code !== "container" || codes[0] === code) && reaches(format, from),
    );
  const findings = failed
    .filter((failure) => !isExplained(failure))
    .flatMap((failure) => guessesFor(pupil, failure, isUnplayed).map((guess) => ({ ...guess, failure })));

  const maySettle = pupil.settings.learnLimits && !failsPlainClips(pupil, { played, failed });
  const undone = kept.filter(({ state }) => state === "undone").map(topicOf);
  const found: Lesson[] = [];
  // The broadest comes first, and makes those that it includes needless.
  for (const { code, from, isSettled } of uniqBy(findings, (each) => JSON.stringify([each.from, each.isSettled])).sort(
    broadestFirst,
  )) {
    const topic: Topic = { player: pupil.player, effect: "limit", code, subject: subjectOf(from, code) };
    const state = isSettled && maySettle ? "applied" : "proposed";
    const includes = (other: Lesson): boolean =>
      other.from !== undefined &&
      other.from.type === from.type &&
      reaches(from, other.from) &&
      (other.state === "applied" || state === "proposed");
    if (undone.includes(topicOf(topic)) || found.some(includes)) continue;
    const cases = casesFor(from, findings);
    if (cases.length === 0) continue;
    const safe = from.bitrate && { safeBitrate: safeBitrate(from, standing) };
    found.push({ id: lessonId(topic, from), ...topic, state, isDecided: false, from, ...safe, cases });
  }
  return [...kept, ...found];
}

function broadestFirst(a: Guess, b: Guess): number {
  const size = ({ from }: Guess): number => Object.keys(from).length;
  const amount = ({ from }: Guess): number =>
    Object.values(from).reduce<number>((sum, value) => sum + (typeof value === "number" ? value : 0), 0);
  return size(a) - size(b) || amount(a) - amount(b) || Number(b.isSettled ?? false) - Number(a.isSettled ?? false);
}

/** None where they are too few: one transcode with no reason may be a choice of quality that the server did not tell of. */
function casesFor(from: Threshold, findings: readonly Finding[]): Case[] {
  const own = findings.filter((other) => other.from.type === from.type && reaches(other.from, from));
  const files = uniqBy(own.map(({ failure }) => failure).sort(latestFirst), ({ path }) => path);
  const isSure = files.length > 1 || own.some(({ isSettled, failure }) => isSettled || failure.isTold);
  return isSure ? files.slice(0, MOST_CASES).map((each) => omit(each, ["codes", "isTold"])) : [];
}

/** Then the app is set to transcode, and the other clips tell nothing. */
function failsPlainClips(pupil: Pupil, { played, failed }: Evidence): boolean {
  const plays = groupBy(
    failed.filter(({ isClip }) => isClip),
    ({ play }) => play,
  );
  const isMended = ({ at }: Case): boolean =>
    played.some((each) => each.isClip && each.format.container && each.at > at);
  return Object.values(plays).some((failures) =>
    failures.every((failure) => objectionsTo(pupil, failure.format).flat().length === 0 && !isMended(failure)),
  );
}

function safeBitrate({ codec, bitrate = 0 }: Threshold, played: readonly Case[]): number {
  const lower = played.flatMap(({ format }) =>
    format.codec === codec && (format.bitrate ?? 0) < bitrate ? (format.bitrate ?? 0) : [],
  );
  return Math.round(lower.reduce((most, each) => Math.max(most, each), bitrate / 2));
}
