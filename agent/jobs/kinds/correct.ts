import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { textChecksum } from "../../../shared/base/text/checksum.ts";
import type { Recognised } from "../../../shared/convert/pipeline/recognised.ts";
import { correctedCues, NO_CORRECTIONS, withText } from "../../../shared/media/ocr/corrections.ts";
import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { withoutPolicy } from "../../../shared/plan/settings/tracks-only.ts";
import { fingerprint, sampleAlike } from "../../base/files/identity.ts";
import type { Job } from "../job.ts";
import type { JobStore } from "../queue/job-store.ts";
import { loadReview, textsOf } from "../reviews/store.ts";
import { type Wait, waitInLane } from "../wait.ts";
import type { Work } from "../work.ts";
import type { Planning } from "./job-kind.ts";

/** Puts corrected text inside a film, and copies every other stream. */
export async function planCorrectJob({ job, jobs, run, convert }: Planning): Promise<Work | Wait> {
  const dueNow = (): Promise<Due | undefined> => correctionsDue(jobs, jobs.get(job.corrects ?? ""), job.path);
  try {
    const due = await dueNow();
    jobs.update(job.id, { textChecksum: due?.corrected.checksum });
    const changes = { settings: withoutPolicy(run.settings), target: [], knownTexts: due?.knownTexts };
    // Corrections that are saved during the planning find the job still queued, and rely on it.
    const isCurrent = async (): Promise<boolean> => (await dueNow())?.corrected.checksum === due?.corrected.checksum;
    return { ...(await convert(changes, { corrected: due?.corrected })), isCurrent };
  } catch (error) {
    // An import has replaced the film meanwhile, and has taken over the job.
    if (!job.import || !hasCode(error, "conflict")) throw error;
    jobs.update(job.id, { kind: "convert", corrects: undefined, textChecksum: undefined });
    return waitInLane("plan");
  }
}

type Due = { knownTexts: Recognised; corrected: NonNullable<PlanRequest["corrected"]> };

/** The corrected text of a job's tracks inside the film, unless the film has it already. */
export async function correctionsDue(jobs: JobStore, reviewed: Job, film: string): Promise<Due | undefined> {
  const print = await fingerprint(film);
  const maker = [reviewed, ...jobs.historyOf(film).filter(({ corrects }) => corrects === reviewed.id)].find(
    ({ films }) => sampleAlike(films[0]?.fingerprint, print),
  );
  if (!maker) {
    const advice = "download the corrected text, and put it beside the film";
    throw new PlayfitError("conflict", `"${film}" has been changed since its subtitles were read; ${advice}.`);
  }
  const stored = await Promise.all(reviewed.reviews.map(({ stream }) => loadReview(reviewed.id, stream)));
  const inside = stored.flatMap((review) => (review.inFilm === undefined ? [] : { ...review, inFilm: review.inFilm }));
  const checksum = textChecksum(inside.map((review) => textsOf(review).srt).join());
  const first = textChecksum(inside.map((review) => textsOf({ ...review, corrections: NO_CORRECTIONS }).srt).join());
  if (checksum === (maker.textChecksum ?? first)) return undefined;
  const knownTexts: Recognised = new Map(
    inside.map(({ inFilm, reading, corrections }) => [
      inFilm,
      { cues: withText(correctedCues(reading, corrections)), warnings: [] },
    ]),
  );
  return { knownTexts, corrected: { streams: [...knownTexts.keys()], checksum } };
}
