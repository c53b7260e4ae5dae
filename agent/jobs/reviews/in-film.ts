import { PlayfitError } from "../../../shared/base/errors.ts";
import { textChecksum } from "../../../shared/base/text/checksum.ts";
import type { Recognised } from "../../../shared/convert/pipeline/recognised.ts";
import { correctedCues, NO_CORRECTIONS, withText } from "../../../shared/media/ocr/corrections.ts";
import type { PlanRequest } from "../../../shared/plan/planner/plan.ts";
import { fingerprint } from "../../base/files/identity.ts";
import type { Job } from "../job.ts";
import type { JobStore } from "../queue/job-store.ts";
import { loadReview, textsOf } from "./store.ts";

// Text inside a film is corrected by a job of its own, which copies every other stream.

export type Due = { knownTexts: Recognised; corrected: NonNullable<PlanRequest["corrected"]> };

/** The corrected text of a job's tracks inside the film, unless the film has it already. */
export async function correctionsDue(jobs: JobStore, reviewed: Job, film: string): Promise<Due | undefined> {
  const print = await fingerprint(film);
  const maker = [reviewed, ...jobs.historyOf(film).filter(({ corrects }) => corrects === reviewed.id)].find(
    ({ resultFingerprint }) => resultFingerprint === print,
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
