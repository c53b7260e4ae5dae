import pLimit from "p-limit";
import type { REVIEW_ROUTES } from "../../../shared/api/reviews.ts";
import { type ReviewEditor, reviewedStream, rewriteSubtitles } from "../../jobs/reviews/rewrite.ts";
import { loadReview } from "../../jobs/reviews/store.ts";
import type { Handlers } from "../http/handler.ts";

export function reviewHandlers(editor: ReviewEditor): Handlers<typeof REVIEW_ROUTES> {
  // Each save builds on what is stored.
  const oneAtATime = pLimit(1);
  return {
    async review({ params }) {
      const job = editor.jobs.get(params.id);
      const { reading, pictures, corrections } = await loadReview(job.id, reviewedStream(job, params.stream));
      return { reading, pictures, corrections };
    },
    correct: ({ params, body }) => oneAtATime(() => rewriteSubtitles(editor, params.id, params.stream, body)),
  };
}
