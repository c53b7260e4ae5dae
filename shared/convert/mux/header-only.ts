import {
  areAllStreamsOf,
  asksNothing,
  COPY_TESTS,
  FILE_TESTS,
  type FieldTests,
  passesAll,
} from "../../plan/planner/header-only.ts";
import type { MuxPlan } from "./plan.ts";
import type { MuxSettings, TrackOptions } from "./settings.ts";
import type { MuxTrack } from "./tracks.ts";

const TRACK_TESTS: FieldTests<MuxTrack> = {
  ...COPY_TESTS,
  delay: ({ delay }) => delay === 0,
  aspect: ({ aspect }) => aspect === undefined,
  charset: ({ charset }) => charset === undefined,
  refusal: ({ refusal }) => refusal === undefined,
  id: asksNothing,
  input: asksNothing,
};

const givesLabel = (options: TrackOptions): boolean =>
  [options.language, options.name, options.default, options.forced].some((label) => label !== undefined);

/** What these tests pass over shows in the plan. */
const SETTINGS_TESTS: FieldTests<MuxSettings> = {
  inputs: ({ inputs }) => inputs.length === 1,
  output: ({ inputs, output }) => output === inputs[0],
  chapters: ({ chapters }) => chapters === undefined,
  attachments: ({ attachments }) => attachments.length === 0,
  version: asksNothing,
  // A mux that gives no label at all is meant to write the file anew, as to mend its index.
  tracks: ({ tracks, title }) => title !== undefined || Object.values(tracks).some(givesLabel),
  order: asksNothing,
  title: asksNothing,
  split: asksNothing,
  link: asksNothing,
  previousUid: asksNothing,
  nextUid: asksNothing,
};

/** A mux has its chapters beside its result, and they are the input's own unless the settings give others. */
const RESULT_TESTS = { ...FILE_TESTS, chapters: asksNothing, chapterList: asksNothing };

const PLAN_TESTS: FieldTests<MuxPlan> = {
  settings: ({ settings }) => passesAll(SETTINGS_TESTS, settings),
  // The order of the tracks is the user's. An attachment has no place in it.
  inputs: ({ inputs, tracks }) =>
    inputs.every(({ media }) => areAllStreamsOf(media, tracks, ({ type }) => (type === "attachment" ? type : "track"))),
  tracks: ({ tracks }) => tracks.every((track) => passesAll(TRACK_TESTS, track)),
  result: ({ inputs, result }) => inputs.every(({ media }) => passesAll(RESULT_TESTS, { source: media, result })),
  split: ({ split }) => split === undefined,
  previousUid: ({ previousUid }) => previousUid === undefined,
  nextUid: ({ nextUid }) => nextUid === undefined,
  refusals: ({ refusals }) => refusals.length === 0,
  main: asksNothing,
  attachments: asksNothing,
  chapters: asksNothing,
  warnings: asksNothing,
};

/** The result takes the place of the one input, and differs from it only in its title and its tracks' labels. */
export const isHeaderOnlyMux = (plan: MuxPlan): boolean => passesAll(PLAN_TESTS, plan);
