import type { JOB_ROUTES } from "../../../shared/api/jobs.ts";
import type { JobControls } from "../../jobs/queue/controls.ts";
import type { Dispatcher } from "../../jobs/queue/dispatcher.ts";
import type { Intake } from "../../jobs/queue/intake.ts";
import type { JobStore } from "../../jobs/queue/job-store.ts";
import type { Handlers } from "../http/handler.ts";

type Needs = { jobs: JobStore; controls: JobControls; intake: Intake; dispatcher: Dispatcher };

export function jobHandlers({ jobs, controls, intake, dispatcher }: Needs): Handlers<typeof JOB_ROUTES> {
  return {
    addJob: async ({ body }) => controls.view(await intake.fromRequest(body)),
    addJobs: ({ body }) => intake.fromBatch(body),
    async jobs({ query }) {
      const { items, total } = jobs.page(query);
      await controls.offers.lookAt(items);
      return { items: items.map((job) => controls.view(job)), total };
    },
    async job({ params }) {
      await controls.offers.lookAt([jobs.get(params.id)]);
      return controls.view(jobs.get(params.id));
    },
    changeJob: ({ params, body }) => controls.view(controls.setPriority(params.id, body.priority)),
    retryJob: async ({ params, body }) => controls.view(await controls.retry(params.id, body.allowLoss)),
    cancelJob: async ({ params }) => controls.view(await controls.cancel(params.id)),
    undoJob: async ({ params }) => controls.view(await controls.undo(params.id)),
    queue: () => dispatcher.state(),
    pause() {
      dispatcher.setPaused(true);
      return dispatcher.state();
    },
    resume() {
      dispatcher.setPaused(false);
      dispatcher.hasten();
      return dispatcher.state();
    },
  };
}
