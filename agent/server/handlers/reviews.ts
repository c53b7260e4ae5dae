import type { REVIEW_ROUTES } from "../../../shared/api/reviews.ts";
import type { ReviewEditor } from "../../jobs/reviews/rewrite.ts";
import { reviewedStream, rewriteSubtitles } from "../../jobs/reviews/rewrite.ts";
import { loadReview } from "../../jobs/reviews/store.ts";
import type { Handlers } from "../http/handler.ts";

export function reviewHandlers(editor: ReviewEditor): Handlers<typeof REVIEW_ROUTES> {
  let saving: Promise<unknown> = Promise.resolve();
  return {
    async review({ params }) {
      const job = editor.jobs.get(params.id);
      const { reading, pictures, corrections } = await loadReview(job.id, reviewedStream(job, params.stream));
      return { reading, pictures, corrections };
    },
    correct({ params, body }) {
      // One after the other, since each builds on what is stored.
      const saved = saving.then(() => rewriteSubtitles(editor, params.id, params.stream, body));
      saving = saved.catch(() => {});
      return saved;
    },
  };
}
