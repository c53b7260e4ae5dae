import { groupBy, memoize, uniq } from "es-toolkit";
import { type Lift, liftCovers } from "../../devices/learned.ts";
import { type History, refutes } from "./history.ts";
import {
  type Case,
  hardestFirst,
  type Lesson,
  type LimitCode,
  latestFirst,
  lessonId,
  subjectOf,
  type Topic,
  topicOf,
} from "./lesson.ts";
import { objectionsTo, type Pupil, statesItself } from "./pupil.ts";

/** Keeps the file small and a plan quick. To leave a play out only lifts less. */
const MOST_CASES = 40;

export const liftOf = (code: LimitCode, { format, isClip }: Case): Lift => ({
  code,
  played: format,
  ...(isClip && { isClip }),
});

/** The player's lifts: those that the user has decided on, and one for each limit that other plays go past. */
export function liftsOf(pupil: Pupil, history: History, before: readonly Lesson[]): Lesson[] {
  const { played, failed } = history.evidence();
  const doubts = groupBy(failed, ({ format }) => format.codec);
  const brokenBy = memoize((each: Case) => codesBrokenBy(pupil, each));
  // A transcode with no reason says nothing of a limit that its file keeps to.
  const stands = (code: LimitCode, shown: Case): boolean =>
    !history.fellBack(shown) &&
    !doubts[shown.format.codec]?.some(
      (failure) =>
        refutes(failure, shown, (_, format) => liftCovers(liftOf(code, shown), format)) &&
        (failure.isTold || brokenBy(failure).includes(code)),
    );
  const decided = before
    .filter(({ isDecided }) => isDecided)
    .map((lesson) =>
      lesson.state === "undone"
        ? lesson
        : { ...lesson, cases: lesson.cases.filter((each) => stands(lesson.code, each)) },
    )
    .filter(({ cases }) => cases.length > 0);

  const remembered = before.flatMap(({ isDecided, cases }) => (isDecided ? [] : cases));
  const claims = [...played, ...remembered].flatMap((shown) =>
    codesBrokenBy(pupil, shown).map((code) => {
      const topic: Topic = { player: pupil.player, effect: "lift", code, subject: subjectOf(shown.format, code) };
      return { topic, shown, caution: cautionFor(pupil, topic, shown) };
    }),
  );
  const open = Object.values(groupBy(claims, ({ topic, caution }) => topicOf(topic) + caution)).flatMap(
    (group): Lesson[] => {
      const [{ topic, caution }] = group as [(typeof group)[number]];
      const earlier = decided.filter((lesson) => topicOf(lesson) === topicOf(topic));
      const undone = earlier.filter(({ state }) => state === "undone").flatMap(({ cases }) => cases);
      // Wrong colours with no base layer say nothing against a film that has one.
      const isRefused = (shown: Case): boolean =>
        undone.some((each) => topic.code !== "dolby-vision" || !lacksBaseLayer(each) || lacksBaseLayer(shown));
      const accepted = earlier.filter(({ state }) => state !== "undone").flatMap(({ cases }) => cases);
      const cases = hardest(
        topic.code,
        group.map(({ shown }) => shown).filter((shown) => !isRefused(shown)),
        accepted,
        (shown) => stands(topic.code, shown),
      );
      if (cases.length === 0) return [];
      let round = 0;
      while (earlier.some(({ id }) => id === lessonId(topic, [caution, round]))) round++;
      const state = pupil.settings.learnLimits && !caution ? "applied" : "proposed";
      return [
        {
          id: lessonId(topic, [caution, round]),
          ...topic,
          state,
          isDecided: false,
          ...(caution && { caution }),
          cases,
        },
      ];
    },
  );
  return [...decided, ...open];
}

const lacksBaseLayer = ({ format }: Case): boolean => format.dolbyVision?.endsWith(".0") ?? false;

function codesBrokenBy(pupil: Pupil, { format }: Case): LimitCode[] {
  const objections = objectionsTo(pupil, format).flat();
  // A copied picture can do no more than make a limit an assumed one.
  return uniq(objections.filter(({ assumed }) => format.container || !assumed).map(({ code }) => code));
}

/** Those that stand, and that no other covers. */
function hardest(code: LimitCode, all: Case[], accepted: Case[], stands: (shown: Case) => boolean): Case[] {
  // Neither a copy nor a film shows all that a direct play or a clip does.
  const says = (one: Case, other: Case): boolean =>
    (one.format.container === undefined) === (other.format.container === undefined) &&
    (one.isClip || !other.isClip) &&
    liftCovers(liftOf(code, one), other.format);
  let kept: Case[] = [];
  for (const shown of all.toSorted((a, b) => hardestFirst(a, b) || latestFirst(a, b))) {
    const isSaid = (other: Case): boolean => says(other, shown);
    if (!kept.some(isSaid) && !accepted.some(isSaid) && stands(shown))
      kept = [...kept.filter((other) => !says(shown, other)), shown];
  }
  return kept.slice(0, MOST_CASES).sort(latestFirst);
}

/** Where a play can look fine to the server and wrong to the viewer, or the user has said otherwise. */
function cautionFor(pupil: Pupil, topic: Topic, shown: Case): string {
  const { format, isClip } = shown;
  if (pupil.devices.some((device) => statesItself(pupil.settings.customDevices, device, topic)))
    return "Your own entry for the device says otherwise.";
  if (pupil.triesEverything) return "This app tries any file, so apply this only if it played smoothly.";
  const showsHdr = pupil.devices.every(({ video }) =>
    video.some(({ hdr = [] }) => hdr.some((kind) => kind === format.hdr)),
  );
  // Dolby Vision with no base layer comes out green and purple, and HDR pale, on a player that only decodes it.
  const mayLookWrong =
    (topic.code === "dolby-vision" && lacksBaseLayer(shown)) || (topic.code === "video-hdr" && !showsHdr && !isClip);
  return mayLookWrong ? "Apply this only if the colours were right." : "";
}
