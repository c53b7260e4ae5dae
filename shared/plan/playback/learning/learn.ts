import { partition, sortBy } from "es-toolkit";
import type { History } from "./history.ts";
import type { Lesson } from "./lesson.ts";
import { liftsOf } from "./lifts.ts";
import { limitsOf } from "./limits.ts";
import type { Pupil } from "./pupil.ts";

/** All that one player's plays teach. `before` are its lessons so far, whose plays may have left the record. */
export function lessonsOf(pupil: Pupil, history: History, before: readonly Lesson[]): Lesson[] {
  const [lifts, limits] = partition(before, ({ effect }) => effect === "lift");
  const lessons = [...liftsOf(pupil, history, lifts), ...limitsOf(pupil, history.evidence(), limits)];
  return sortBy(lessons, ["effect", "subject", "code", "id"]);
}
