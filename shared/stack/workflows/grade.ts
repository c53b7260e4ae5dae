import type { SyncedApp } from "../sync/model.ts";
import { adviceOn } from "./advice.ts";
import { matchesFormat } from "./formats.ts";
import { type Players, playbackOf } from "./playback.ts";
import { qualityOf, readReleaseName } from "./release-name.ts";
import type { Explanation } from "./schemas.ts";
import type { Grading, GradingProfile } from "./standards.ts";
import { formatsText } from "./words.ts";

/** A release, with whatever the Arr has said of it. playfit works out the rest from its name. */
export type Release = Pick<Explanation, "title" | "quality" | "indexer" | "bytes"> & {
  formats?: string[];
  score?: number;
  /** Present, if only empty, where the Arr has decided on it. */
  rejections?: string[];
  isHeld?: boolean;
  /** What became of a grab. */
  story?: string[];
};

type Criteria = Players & {
  app: SyncedApp;
  instance?: string;
  formats: Grading["formats"];
  profile?: GradingProfile;
};

type Check = { says: string; verdict: "met" | "short" | "fails" | "unknown"; advice?: string };

function qualityCheck(quality: string | undefined, { name, rungs, cutoff, upgradeAllowed }: GradingProfile): Check {
  if (!quality) return { says: "The name does not give its quality.", verdict: "unknown" };
  if (rungs.length === 0) return { says: `The qualities that "${name}" allows are not known.`, verdict: "unknown" };
  const rank = (wanted = ""): number =>
    rungs.findIndex((rung) =>
      [rung.name, ...rung.qualities].some((each) => each.toLowerCase() === wanted.toLowerCase()),
    );
  if (!rungs[rank(quality)]?.allowed) {
    const advice = `If you want such releases, allow ${quality} in "${name}".`;
    return { says: `"${name}" does not allow ${quality}.`, verdict: "fails", advice };
  }
  const goal = rungs[rank(cutoff)];
  if (!goal) return { says: `${quality} is allowed.`, verdict: "short" };
  if (rank(quality) <= rank(cutoff)) return { says: `${quality} reaches the cutoff.`, verdict: "met" };
  const next = upgradeAllowed ? "a better release would replace it" : "upgrades are off, so it would stay";
  return { says: `${quality} is allowed, but below the cutoff of ${goal.name}; ${next}.`, verdict: "short" };
}

function scoreCheck(score: number, formats: Explanation["formats"], profile: GradingProfile): Check {
  const { minFormatScore: least, cutoffFormatScore: goal } = profile;
  if (score >= Math.max(least, goal)) return { says: `Its score of ${score} is enough.`, verdict: "met" };
  if (score >= least)
    return { says: `Its score of ${score} passes, but is below the cutoff score of ${goal}.`, verdict: "short" };
  const against = formats.filter((format) => format.score < 0);
  const advice =
    against.length > 0
      ? `Choose a release without ${formatsText(against)}, or change the scores in "${profile.name}".`
      : `Choose a release with more of the formats that "${profile.name}" scores, or lower its minimum.`;
  return { says: `Its score of ${score} is below the minimum of ${least}.`, verdict: "fails", advice };
}

function gradeOf({ rejections, isHeld }: Release, checks: Check[]): Explanation["grade"] {
  const verdicts = checks.map(({ verdict }) => verdict);
  if (rejections?.length) return isHeld ? "held" : "rejected";
  if (!rejections && verdicts.includes("fails")) return "rejected";
  if (!rejections && (verdicts.length === 0 || verdicts.includes("unknown"))) return "ungraded";
  return verdicts.length > 0 && verdicts.every((verdict) => verdict === "met") ? "ideal" : "acceptable";
}

const PLAYBACK_ADVICE: Partial<Record<Explanation["playback"]["verdict"], string>> = {
  "new-picture":
    "A new picture takes hours and loses quality; the suggestions of config sync score such releases down.",
  "new-sound": "playfit can add sound that plays, and leave the picture as it is.",
};

export function explanationOf(release: Release, criteria: Criteria): Explanation {
  const { app, instance, profile } = criteria;
  const name = readReleaseName(release.title);
  const tried = release.formats
    ? release.formats.map((format) => ({ format, matches: true }))
    : criteria.formats.map((each) => ({ format: each.name, matches: matchesFormat(each.conditions, name, app) }));
  const those = (truth?: boolean): Explanation["formats"] =>
    tried
      .filter(({ matches }) => matches === truth)
      .map(({ format }) => ({ name: format, score: profile?.scores.get(format.toLowerCase()) ?? 0 }))
      .sort((a, b) => Math.abs(b.score) - Math.abs(a.score));
  const formats = those(true);
  const score = release.score ?? formats.reduce((sum, format) => sum + format.score, 0);
  const quality = release.quality ?? qualityOf(name, app);
  const checks = profile ? [qualityCheck(quality, profile), scoreCheck(score, formats, profile)] : [];
  const { title, indexer, bytes, rejections = [], story = [] } = release;
  const ownAdvice = checks.flatMap(({ advice }) => advice ?? []);
  // playfit's own advice on these two names the quality and the formats.
  const otherRejections = rejections.filter(
    (each) => ownAdvice.length === 0 || !/in profile|profile minimum/i.test(each),
  );
  const playback = playbackOf(name, criteria);
  return {
    title,
    instance,
    profile: profile?.name,
    quality,
    indexer,
    bytes,
    grade: gradeOf(release, checks),
    score,
    scoredBy: release.formats ? "arr" : "playfit",
    formats,
    playback,
    undecided: those(undefined).filter((format) => format.score !== 0 || !profile),
    reasons: [...story, ...rejections, ...checks.map(({ says }) => says)],
    advice: [...new Set([...ownAdvice, ...adviceOn(otherRejections), PLAYBACK_ADVICE[playback.verdict] ?? []].flat())],
  };
}
