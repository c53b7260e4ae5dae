import { sortBy } from "es-toolkit";
import type { Evidence } from "./evidence.ts";
import type { Lesson } from "./lesson.ts";
import { liftsOf } from "./lifts.ts";
import { limitsOf } from "./limits.ts";
import type { Pupil } from "./pupil.ts";

/** All that one player's plays teach. `before` are its lessons so far, whose plays may have left the record. */
export function lessonsOf(pupil: Pupil, evidence: Evidence, before: readonly Lesson[]): Lesson[] {
  const lifts = liftsOf(
    pupil,
    evidence,
    before.filter(({ effect }) => effect === "lift"),
  );
  const limits = limitsOf(
    pupil,
    evidence,
    before.filter(({ effect }) => effect === "limit"),
  );
  return sortBy([...lifts, ...limits], ["effect", "subject", "code", "id"]);
}
