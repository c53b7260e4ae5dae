import { createHash } from "node:crypto";
import { mkdir, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { picturesJson, type ReviewJson, type ReviewSummary } from "../../../shared/api/reviews.ts";
import { hasCode, PlayfitError } from "../../../shared/base/errors.ts";
import { describeStream } from "../../../shared/media/info/describe.ts";
import type { Stream } from "../../../shared/media/info/media-info.ts";
import { correctedCues, isDoubtful, NO_CORRECTIONS, withText } from "../../../shared/media/ocr/corrections.ts";
import { type Review, withDoubtfulPictures } from "../../../shared/media/ocr/review.ts";
import { writeSubtitles } from "../../../shared/media/subtitles/write.ts";
import { embedded, type Plan } from "../../../shared/plan/planner/plan.ts";
import { playfitHome } from "../../base/config/home.ts";
import { writeDurably } from "../../base/files/durable.ts";

/** The forms in which a track's text may lie beside the film. */
export type Form = "srt" | "ass" | "forced";

export type StoredReview = ReviewJson & {
  version: 1;
  /** By its hash, the form of each text that playfit has written. A sidecar is known by its content, since it may have been renamed. */
  written: Record<string, Form>;
  /** The text's stream in the result, if it is inside the film. */
  inFilm?: number;
};

const folder = (): string => join(playfitHome(), "reviews");
const fileOf = (job: string, stream: number): string => join(folder(), `${job}.${stream}.json.gz`);

export const hashOf = (content: string | Uint8Array): string => createHash("sha256").update(content).digest("hex");

export function textsOf({ reading, corrections }: ReviewJson): Record<Form, string> {
  const cues = withText(correctedCues(reading, corrections));
  const forced = cues.filter((cue) => cue.forced);
  return { forced: writeSubtitles(forced, "srt"), srt: writeSubtitles(cues, "srt"), ass: writeSubtitles(cues, "ass") };
}

export const hashesOf = (review: ReviewJson): StoredReview["written"] =>
  Object.fromEntries(Object.entries(textsOf(review)).map(([form, text]) => [hashOf(text), form as Form]));

export const doubtfulIn = ({ reading, corrections }: ReviewJson): number =>
  correctedCues(reading, corrections).filter(isDoubtful).length;

/** Stores a job's track if any of its cues is in doubt. */
export async function keepForReview(job: string, plan: Plan, source: Stream, read: Review): Promise<ReviewSummary[]> {
  const { reading, pictures } = withDoubtfulPictures(read);
  const review = { reading, pictures: picturesJson(pictures), corrections: NO_CORRECTIONS };
  const doubtful = doubtfulIn(review);
  if (doubtful === 0) return [];
  const at = embedded(plan.streams).findIndex(
    (stream) => stream.action === "ocr" && stream.source.index === source.index,
  );
  await saveReview(job, source.index, {
    ...review,
    version: 1,
    written: hashesOf(review),
    inFilm: at < 0 ? undefined : at,
  });
  return [{ stream: source.index, description: describeStream(source), cues: reading.cues.length, doubtful }];
}

export async function saveReview(job: string, stream: number, review: StoredReview): Promise<void> {
  await mkdir(folder(), { recursive: true });
  await writeDurably(fileOf(job, stream), await promisify(gzip)(JSON.stringify(review)));
}

export async function loadReview(job: string, stream: number): Promise<StoredReview> {
  const bytes = await readFile(fileOf(job, stream)).catch((cause: unknown) => {
    if (!hasCode(cause, "ENOENT")) throw cause;
    throw new PlayfitError("not-found", "That track's reading is no longer stored; read it again from the film.", {
      cause,
    });
  });
  const review: StoredReview = JSON.parse(String(await promisify(gunzip)(bytes)));
  if (review.version === 1) return review;
  throw new PlayfitError("conflict", "That reading was stored by a newer playfit; upgrade playfit.");
}

export async function pruneReviews(isKept: (job: string) => boolean): Promise<void> {
  for (const name of await readdir(folder()).catch(() => [])) {
    const job = /^([\da-f]{8})\.\d+\.json\.gz/.exec(name)?.[1];
    if (job && !isKept(job)) await rm(join(folder(), name), { force: true });
  }
}
