import { isEqual, isPlainObject, mapValues, omit, pick, pickBy, sortBy } from "es-toolkit";
import { isMatroska, isMp4Family } from "../../media/containers/containers.ts";
import { FILE_TEXTS } from "../../media/containers/header-changes.ts";
import type { MediaInfo, Stream } from "../../media/info/media-info.ts";
import { fitChapters } from "./chapters.ts";
import type { Plan, StreamPlan } from "./plan.ts";

// Whether a plan can be carried out by editing the film's header. Each table names every field of its type, so a new
// field does not compile until someone has said what it means for an edit.

/** Each test passes if an edit does all that its field asks. */
export type FieldTests<Fields, Subject = Fields> = Record<keyof Fields, (subject: Subject) => boolean>;

export const passesAll = <Subject>(tests: Record<string, (subject: Subject) => boolean>, subject: Subject): boolean =>
  Object.values(tests).every((test) => test(subject));

/** For a field that explains or follows from others, or that another test looks at. */
export const asksNothing = (): boolean => true;

/** What a header can be asked to change of a track. */
const LABELS = ["language", "title", "flags"] as const;

/** In seconds. Text is timed from the film's first packet, which only a new file is sure to have at zero. */
const STARTS_AT_ZERO = 0.1;

function withoutUnset(value: unknown): unknown {
  if (!isPlainObject(value)) return value;
  return mapValues(
    pickBy(value, (each) => each !== undefined),
    withoutUnset,
  );
}

const areAlike = (a: unknown, b: unknown): boolean => isEqual(withoutUnset(a), withoutUnset(b));

type Change = Pick<Plan, "source" | "result">;

const stays =
  (key: keyof MediaInfo) =>
  ({ source, result }: Change): boolean =>
    areAlike(source[key], result[key]);

export const FILE_TESTS: FieldTests<MediaInfo, Change> = {
  container: ({ source: { container }, result }) =>
    container === result.container && (isMatroska(container) || isMp4Family(container)),
  title: asksNothing,
  comment: asksNothing,
  keywords: asksNothing,
  duration: stays("duration"),
  date: stays("date"),
  tags: stays("tags"),
  programmes: stays("programmes"),
  chapters: stays("chapters"),
  // A new file's chapters move with its clock, which an edit leaves as it is.
  chapterList: ({ source, result }) =>
    areAlike(result.chapterList, fitChapters(isMatroska(source.container) ? "mkv" : "mp4", source).chapterList),
  streams: asksNothing,
  // Any new file has these of itself. No film is rewritten for their sake.
  size: asksNothing,
  start: asksNothing,
  indexFirst: asksNothing,
  // These say how the source is read.
  startError: asksNothing,
  needsDeepProbe: asksNothing,
  longestPause: asksNothing,
  opening: asksNothing,
  peaks: asksNothing,
  beyondFfmpeg: asksNothing,
};

/** A picture keeps its own tag unless there is a reason for another. Any other field that differs is more than a label. */
function isOnlyRelabelled({ source, output, reasons }: StreamPlan): boolean {
  if (!output) return false;
  const keepsTag = source.type === "video" && output.type === "video" && (!output.tag || reasons.length === 0);
  const tagged = keepsTag ? { ...output, tag: source.tag } : output;
  return areAlike(omit(source, LABELS), omit(tagged, LABELS));
}

export const COPY_TESTS: FieldTests<StreamPlan> = {
  action: ({ action }) => action === "copy",
  output: isOnlyRelabelled,
  encoding: ({ encoding }) => encoding === undefined,
  sidecar: ({ sidecar }) => sidecar === undefined,
  forcedCues: ({ forcedCues }) => forcedCues === undefined || forcedCues === "unknown",
  source: asksNothing,
  reasons: asksNothing,
};

/** Whether these are the film's own streams, each once, and in its order within each group. */
export function areAllStreamsOf(
  media: MediaInfo,
  streams: readonly StreamPlan[],
  groupOf: (stream: Stream) => string,
): boolean {
  const order = (all: readonly Stream[]): number[] => sortBy(all, [groupOf]).map(({ index }) => index);
  return isEqual(order(streams.map(({ source }) => source)), order(media.streams));
}

const isTextBeside = ({ action, sidecar }: StreamPlan): boolean => action === "ocr" && sidecar !== undefined;

const PLAN_TESTS: FieldTests<Plan> = {
  action: ({ action }) => action === "remux",
  streams({ source, streams }) {
    const inside = streams.filter((stream) => !isTextBeside(stream));
    // A new file has its picture first of itself. Players choose only among the tracks of one type.
    return (
      areAllStreamsOf(source, inside, ({ type }) => type) && inside.every((stream) => passesAll(COPY_TESTS, stream))
    );
  },
  source: ({ source, streams }) => Math.abs(source.start) < STARTS_AT_ZERO || !streams.some(isTextBeside),
  result: (plan) => passesAll(FILE_TESTS, plan),
  refusals: ({ refusals }) => refusals.length === 0,
  reasons: ({ reasons }) => reasons.every(({ code }) => code !== "index-last"),
  losses: asksNothing,
  otherWay: asksNothing,
  warnings: asksNothing,
  needs: asksNothing,
};

/** Every stream is copied as it is and where it is. Text may be read into files beside the film. */
export const isHeaderOnly = (plan: Plan): boolean => passesAll(PLAN_TESTS, plan);

/** All its work is beside the film. */
export function leavesFilmAlone(plan: Plan): boolean {
  const keepsLabels = ({ source, output = source }: StreamPlan): boolean =>
    areAlike(pick(source, LABELS), pick(output, LABELS));
  return (
    isHeaderOnly(plan) &&
    FILE_TEXTS.every((key) => stays(key)(plan)) &&
    plan.streams.every((stream) => isTextBeside(stream) || keepsLabels(stream))
  );
}
